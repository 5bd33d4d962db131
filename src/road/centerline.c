#include "road/centerline.h"

#include <gsl/gsl_linalg.h>

static const double usual_spacing = 1;       /* m */
static const double widest_gap = 20;         /* m between a lanelet and its successor */
static const double change_time = 4;         /* s for one lane change with room to spare */
static const double hasty_change_time = 2.5; /* s for one without */
static const double change_speed = 5;        /* m/s, the least that those times are reckoned at */

/* The smoother evens out what is shorter than a few times its length. That is the way covered in
 * smoothing_time, but less wherever the line would stray from the middle of its lane. */
static const double smoothing_time = 0.6;          /* s */
static const Interval smoothing_length = {5, 15};  /* m */
static const double tightest_smoothing = 2;        /* m */
static const double stray_per_width = 0.1;         /* of the lane's width */
static const Interval stray_limits = {0.15, 0.45}; /* m */

static const double lap_length = 40; /* m after which a line that comes near itself has come back */
static const double near_itself = 12; /* m */

enum {
    MAX_POINTS = 20000,
    REWEIGHTINGS = 12,
    ORDER = 3 /* of the differences that are penalised: changes of curvature */
};

static bool leaves_sideways(const Route *route, size_t leg)
{
    return leg + 1 < route->count && route->legs[leg + 1].sideways;
}

/* Carries s over to the next leg. Returns how far to the left that is, for a lane change. */
static double step_over(const Route *route, size_t leg, double *s)
{
    const Lanelet *from = route->legs[leg].lanelet;
    const Lanelet *to = route->legs[leg + 1].lanelet;
    if (leaves_sideways(route, leg)) {
        Pose here = lanelet_pose_at(from, *s);
        *s = lanelet_station_near(to, here.position);
        Pose there = lanelet_pose_at(to, *s);
        *s += clamp(vec_dot(there.facing, vec_sub(here.position, there.position)), -widest_gap,
                    widest_gap);
        return vec_cross(there.facing, vec_sub(there.position, here.position));
    }
    Pose end = lanelet_pose_at(from, from->length);
    double gap = vec_dot(end.facing, vec_sub(to->center[0], end.position));
    *s -= from->length + clamp(gap, -widest_gap, widest_gap);
    return 0;
}

static void mark_route(const Route *route, size_t room, Centerline *line)
{
    double lead_in = route->start_s;
    for (size_t leg = 0; leg < route->start_leg; leg++) {
        lead_in += route->legs[leg].lanelet->length;
    }
    double s = greater(lead_in - route->behind, 0);
    double jump = 0;
    for (size_t leg = 0; leg < route->count; leg++) {
        const Lanelet *lanelet = route->legs[leg].lanelet;
        bool is_first = leg == route->start_leg;
        double end = !leaves_sideways(route, leg) ? lanelet->length
                     : is_first                   ? route->start_s
                                                  : -INFINITY;
        line->start = is_first ? line->count : line->start;
        while (line->count < room && (s <= end || (leg + 1 == route->count && line->count < 2))) {
            line->start = is_first && s <= route->start_s ? line->count : line->start;
            line->marks[line->count++] =
                (RouteMark){lanelet, s, lanelet_pose_at(lanelet, s), jump, 0};
            line->rest = clamp(lanelet->length - s, 0, line->spacing);
            jump = 0;
            s += line->spacing;
        }
        jump += leg + 1 < route->count ? step_over(route, leg, &s) : 0;
    }
    line->start = line->start < line->count ? line->start : line->count - 1;
}

static bool has_come_back(const Centerline *line, size_t at)
{
    Vec2 point = line->marks[at].pose.position;
    for (size_t i = 0; (double)i * line->spacing + lap_length < (double)at * line->spacing;) {
        double room = vec_distance(line->marks[i].pose.position, point) - near_itself;
        if (room < 0) {
            return true;
        }
        i += 1 + (size_t)(room / line->spacing);
    }
    return false;
}

/* A place must have one s. So the line ends where it comes back to itself, once it is long enough
 * for the run, and in any case just short of completing a lap, from where the road runs straight.
 */
static void end_before_return(const Route *route, Centerline *line)
{
    const double lap_gap = 3; /* m */
    const Pose start = line->marks[line->start].pose;
    for (size_t i = line->start + 2; i < line->count; i++) {
        const Pose *here = &line->marks[i].pose;
        double driven = (double)(i - line->start) * line->spacing;
        bool laps = driven > lap_length && vec_distance(here->position, start.position) < lap_gap &&
                    vec_dot(here->facing, start.facing) > 0.9;
        if (laps || (driven > route->needed + lap_length && has_come_back(line, i))) {
            line->count = i;
            line->rest = laps ? lap_length : 0;
        }
    }
}

/* How far past a lane change the old lane runs on alongside, up to `wanted`. */
static double room_to_change(const Centerline *line, size_t at, double wanted)
{
    LaneletSide old_side = line->marks[at].jump > 0 ? LANELET_RIGHT : LANELET_LEFT;
    double room = 0;
    for (size_t i = at; i < line->count && room < wanted; i++) {
        const LaneletNeighbor *old = &line->marks[i].lanelet->beside[old_side];
        if (line->marks[i].lanelet != line->marks[at].lanelet &&
            (old->lanelet == NULL || old->oncoming)) {
            break;
        }
        room += line->spacing;
    }
    return room;
}

/* Each becomes a quintic that ends before the goal and the old lane do. One that is short of room
 * begins earlier, as far as the start allows. */
static void spread_lane_changes(const Route *route, double speed, Centerline *line)
{
    const double lane_width = 3.5;
    for (size_t at = 0; at < line->count; at++) {
        double jump = line->marks[at].jump;
        if (jump == 0) {
            continue;
        }
        double pace = greater(speed, change_speed) * sqrt(greater(fabs(jump) / lane_width, 1));
        double driven = greater((double)at - (double)line->start, 0) * line->spacing;
        double room = lesser(room_to_change(line, at, change_time * pace), route->to_aim - driven);
        double length = clamp(room, hasty_change_time * pace, change_time * pace);
        double early = clamp(length - room, 0, lesser(driven, 0.5 * length));
        for (size_t i = at - (size_t)(early / line->spacing); i < line->count; i++) {
            double u = (((double)i - (double)at) * line->spacing + early) / length;
            if (u >= 1) {
                break;
            }
            line->marks[i].offset += jump * (u * u * u * (10 + u * (6 * u - 15)) - (i >= at));
        }
    }
}

static Vec2 raw_point(const RouteMark *mark)
{
    return vec_step(mark->pose.position, vec_left(mark->pose.facing), mark->offset);
}

/* Whittaker's smoother: the least weighted squares of the moves, plus `stiffness` times those of
 * the third differences. `work` has room for the band of that system and two right-hand sides. */
static bool fit(Centerline *line, const double *weights, double stiffness, double *work)
{
    static const double difference[ORDER + 1] = {-1, 3, -3, 1};
    const size_t count = line->count;
    const Vec2 origin = line->marks[line->start].pose.position;
    double *x = work + (ORDER + 1) * count;
    double *y = x + count;
    for (size_t i = 0; i < count; i++) {
        Vec2 pull = vec_scale(vec_sub(raw_point(&line->marks[i]), origin), weights[i]);
        x[i] = pull.x;
        y[i] = pull.y;
        for (size_t k = 0; k <= ORDER; k++) {
            work[i * (ORDER + 1) + k] = k == 0 ? weights[i] : 0;
        }
    }
    for (size_t i = 0; i + ORDER < count; i++) {
        for (size_t a = 0; a <= ORDER; a++) {
            for (size_t b = a; b <= ORDER; b++) {
                work[(i + a) * (ORDER + 1) + b - a] += stiffness * difference[a] * difference[b];
            }
        }
    }
    gsl_matrix_view band = gsl_matrix_view_array(work, count, ORDER + 1);
    gsl_vector_view xs = gsl_vector_view_array(x, count);
    gsl_vector_view ys = gsl_vector_view_array(y, count);
    if (gsl_linalg_ldlt_band_decomp(&band.matrix) != 0 ||
        gsl_linalg_ldlt_band_svx(&band.matrix, &xs.vector) != 0 ||
        gsl_linalg_ldlt_band_svx(&band.matrix, &ys.vector) != 0) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        line->points[i] = vec_add(origin, (Vec2){x[i], y[i]});
    }
    return true;
}

/* Pulls harder on the points that have strayed. Returns whether there were any. */
static bool reweigh(const Centerline *line, double heaviest, double *weights)
{
    bool changed = false;
    for (size_t i = 0; i < line->count; i++) {
        const RouteMark *mark = &line->marks[i];
        size_t patch = lanelet_patch_at(mark->lanelet, mark->s);
        double width = vec_distance(mark->lanelet->left[patch], mark->lanelet->right[patch]);
        double allowed = clamp(stray_per_width * width, stray_limits.low, stray_limits.high);
        double stray = vec_cross(mark->pose.facing, vec_sub(line->points[i], raw_point(mark)));
        if (fabs(stray) > allowed && weights[i] < heaviest) {
            weights[i] = lesser(weights[i] * 2 * square(stray / allowed), heaviest);
            changed = true;
        }
    }
    return changed;
}

static bool smooth(Centerline *line, double speed, Arena *arena)
{
    double *weights = ARENA_NEW(arena, double, line->count);
    double *work = ARENA_NEW(arena, double, (ORDER + 3) * line->count);
    if (weights == NULL || work == NULL) {
        return false;
    }
    for (size_t i = 0; i < line->count; i++) {
        weights[i] = 1;
        line->points[i] = raw_point(&line->marks[i]);
    }
    double length = clamp(smoothing_time * speed, smoothing_length.low, smoothing_length.high);
    double stiffness = pow(length / line->spacing, 2 * ORDER);
    double heaviest = pow(length / tightest_smoothing, 2 * ORDER);
    bool strays = line->count > ORDER;
    for (int round = 0; strays && round < REWEIGHTINGS; round++) {
        strays = fit(line, weights, stiffness, work) && reweigh(line, heaviest, weights);
    }
    return true;
}

bool centerline_of(const Route *route, double speed, Arena *arena, Centerline *line)
{
    double length = 0;
    for (size_t leg = 0; leg < route->count; leg++) {
        length += route->legs[leg].lanelet->length + 2 * widest_gap;
    }
    length = lesser(length, route->behind + route->ahead);
    double spacing = greater(usual_spacing, length / MAX_POINTS);
    size_t room = 2 + (size_t)(length / spacing);
    *line = (Centerline){
        .points = ARENA_NEW(arena, Vec2, room),
        .marks = ARENA_NEW(arena, RouteMark, room),
        .spacing = spacing,
    };
    if (line->points == NULL || line->marks == NULL) {
        return false;
    }
    mark_route(route, room, line);
    end_before_return(route, line);
    spread_lane_changes(route, speed, line);
    return smooth(line, speed, arena);
}
