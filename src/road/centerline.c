#include "road/centerline.h"

#include "geometry/blend.h"
#include "numeric/whittaker.h"

static const double usual_spacing = 1; /* m between points, unless that takes over MAX_POINTS */
static const double widest_gap = 20;   /* m between a lanelet and its successor that are bridged */

/* A ring is smoothed with this much of itself on either side, in m, so that it has no seam. */
static const double ring_overlap = 200;

/* The line has completed a lap when it is back within this distance of its start, in m, and heads
 * the same way. */
static const double lap_gap = 3;
static const double lap_cosine = 0.9;

enum {
    MAX_POINTS = 20000,
    REWEIGHTINGS = 12
};

static bool leaves_sideways(const Route *route, size_t leg)
{
    return leg + 1 < route->count && route->legs[leg + 1].sideways;
}

/* Carries s over to the next leg. Returns how far to the left that is, for a lane change. */
static double cross_to_next_leg(const Route *route, size_t leg, double *s)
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

static void sample_route(const Route *route, size_t room, Centerline *line)
{
    double lead_in = route->start_s;
    for (size_t leg = 0; leg < route->start_leg; leg++) {
        lead_in += route->legs[leg].lanelet->length;
    }
    double s = greater(lead_in - route->behind, 0);
    double lane_shift = 0;
    for (size_t leg = 0; leg < route->count; leg++) {
        const Lanelet *lanelet = route->legs[leg].lanelet;
        bool is_first = leg == route->start_leg;
        double end = !leaves_sideways(route, leg) ? lanelet->length
                     : is_first                   ? route->start_s
                                                  : -INFINITY;
        line->start = is_first ? line->count : line->start;
        while (line->count < room && (s <= end || (leg + 1 == route->count && line->count < 2))) {
            line->start = is_first && s <= route->start_s ? line->count : line->start;
            line->samples[line->count++] =
                (CenterlineSample){lanelet, s, lanelet_pose_at(lanelet, s), lane_shift, 0};
            line->overrun = clamp(lanelet->length - s, 0, line->spacing);
            lane_shift = 0;
            s += line->spacing;
        }
        lane_shift += leg + 1 < route->count ? cross_to_next_leg(route, leg, &s) : 0;
    }
    line->start = line->start < line->count ? line->start : line->count - 1;
}

static bool is_near_earlier_point(const CenterlineSettings *settings, const Centerline *line,
                                  size_t at)
{
    Vec2 point = line->samples[at].pose.position;
    for (size_t i = 0;
         (double)i * line->spacing + settings->loop_length < (double)at * line->spacing;) {
        double room = vec_distance(line->samples[i].pose.position, point) - settings->loop_distance;
        if (room < 0) {
            return true;
        }
        i += 1 + (size_t)(room / line->spacing);
    }
    return false;
}

/* Once it is long enough for the run, the line ends where it comes back to itself, so that each
 * point of the ground has one s if it can. */
static void end_before_return(const CenterlineSettings *settings, const Route *route,
                              Centerline *line)
{
    const Pose start = line->samples[line->start].pose;
    for (size_t i = line->start + 2; i < line->count; i++) {
        const Pose *here = &line->samples[i].pose;
        double driven = (double)(i - line->start) * line->spacing;
        bool laps = driven > greater(settings->loop_length, route->needed) &&
                    vec_distance(here->position, start.position) < lap_gap &&
                    vec_dot(here->facing, start.facing) > lap_cosine;
        if (laps || (driven > route->needed + settings->loop_length &&
                     is_near_earlier_point(settings, line, i))) {
            line->count = i;
            line->overrun = laps ? settings->loop_length : 0;
        }
    }
}

/* How far past a lane change the old lane runs on alongside, up to `wanted`. */
static double room_to_change(const Centerline *line, size_t at, double wanted)
{
    LaneletSide old_side = line->samples[at].lane_shift > 0 ? LANELET_RIGHT : LANELET_LEFT;
    double room = 0;
    for (size_t i = at; i < line->count && room < wanted; i++) {
        const LaneletNeighbor *old = &line->samples[i].lanelet->beside[old_side];
        if (line->samples[i].lanelet != line->samples[at].lanelet &&
            (old->lanelet == NULL || old->oncoming)) {
            break;
        }
        room += line->spacing;
    }
    return room;
}

/* Each lane change becomes a quintic that ends before the goal and before the old lane ends. One
 * that is short of room begins earlier, as far as the start allows. */
static void spread_lane_changes(const CenterlineSettings *settings, const Route *route,
                                double speed, Centerline *line)
{

    for (size_t at = 0; at < line->count; at++) {
        double lane_shift = line->samples[at].lane_shift;
        if (lane_shift == 0) {
            continue;
        }
        double length_per_second = greater(speed, settings->lane_change_speed) *
                                   sqrt(greater(fabs(lane_shift) / settings->lane_change_width, 1));
        double driven = greater((double)at - (double)line->start, 0) * line->spacing;
        double room =
            lesser(room_to_change(line, at, settings->lane_change_time * length_per_second),
                   route->to_goal - driven);
        double length = clamp(room, settings->min_lane_change_time * length_per_second,
                              settings->lane_change_time * length_per_second);
        double early =
            clamp(length - room, 0, lesser(driven, settings->early_change_share * length));
        for (size_t i = at - (size_t)(early / line->spacing); i < line->count; i++) {
            double u = (((double)i - (double)at) * line->spacing + early) / length;
            if (u >= 1) {
                break;
            }
            line->samples[i].offset += lane_shift * (blend_at(&blend_unit_step, u).d - (i >= at));
        }
    }
}

static Vec2 raw_point(const CenterlineSample *sample)
{
    return vec_step(sample->pose.position, vec_left(sample->pose.facing), sample->offset);
}

/* Raises the weight of the points that moved too far. Returns whether there were any. */
static bool reweigh(const CenterlineSettings *settings, const Centerline *line, double max_weight,
                    double *weights)
{
    bool changed = false;
    for (size_t i = 0; i < line->count; i++) {
        const CenterlineSample *sample = &line->samples[i];
        size_t patch = lanelet_patch_at(sample->lanelet, sample->s);
        double width = vec_distance(sample->lanelet->left[patch], sample->lanelet->right[patch]);
        double allowed = clamp(settings->deviation_share * width, settings->min_deviation,
                               settings->max_deviation);
        double deviation =
            vec_cross(sample->pose.facing, vec_sub(line->points[i], raw_point(sample)));
        if (fabs(deviation) > allowed && weights[i] < max_weight) {
            weights[i] = lesser(weights[i] * 2 * square(deviation / allowed), max_weight);
            changed = true;
        }
    }
    return changed;
}

/* Evens out what is shorter than a few smoothing lengths, but less wherever the line would leave
 * the middle of its lane. */
static bool smooth(const CenterlineSettings *settings, Centerline *line, double speed, Arena *arena)
{
    double *weights = ARENA_NEW(arena, double, line->count);
    double *work = ARENA_NEW(arena, double, WHITTAKER_WORK * line->count);
    Vec2 *raw = ARENA_NEW(arena, Vec2, line->count);
    if (raw == NULL || weights == NULL || work == NULL) {
        return false;
    }
    for (size_t i = 0; i < line->count; i++) {
        weights[i] = 1;
        line->points[i] = raw[i] = raw_point(&line->samples[i]);
    }
    double length = clamp(settings->smoothing_time * speed, settings->min_smoothing_length,
                          settings->max_smoothing_length);
    double stiffness = pow(length / line->spacing, 2 * WHITTAKER_ORDER);
    double max_weight = pow(length / settings->tight_smoothing_length, 2 * WHITTAKER_ORDER);
    const Vec2 origin = line->samples[line->start].pose.position;
    const WhittakerProblem problem = {raw, NULL, weights, line->count, stiffness, origin, work};
    bool deviates = line->count > WHITTAKER_ORDER;
    for (int round = 0; deviates && round < REWEIGHTINGS; round++) {
        deviates = whittaker_smooth(&problem, line->points) &&
                   reweigh(settings, line, max_weight, weights);
    }
    return true;
}

static bool make_room(Centerline *line, size_t room, double spacing, Arena *arena)
{
    *line = (Centerline){
        .points = ARENA_NEW(arena, Vec2, room),
        .samples = ARENA_NEW(arena, CenterlineSample, room),
        .spacing = spacing,
    };
    return line->points != NULL && line->samples != NULL;
}

static bool centerline_of_ring(const Route *route, const CenterlineSettings *settings, double speed,
                               Arena *arena, Centerline *line)
{
    double length = route_length(route);
    size_t count = (size_t)clamp(round(length / usual_spacing), 8, MAX_POINTS);
    double spacing = length / (double)count;
    size_t overlap = (size_t)(ring_overlap / greater(spacing, usual_spacing));
    if (!make_room(line, count + 2 * overlap, spacing, arena)) {
        return false;
    }
    CenterlineSample *lap = line->samples + overlap;
    size_t start = 0;
    double s = 0;
    for (size_t i = 0, leg = 0; i < count; i++) {
        while (leg + 1 < route->count && s > route->legs[leg].lanelet->length) {
            s -= route->legs[leg++].lanelet->length;
        }
        const Lanelet *lanelet = route->legs[leg].lanelet;
        lap[i] = (CenterlineSample){lanelet, s, lanelet_pose_at(lanelet, s), 0, 0};
        start =
            leg < route->start_leg || (leg == route->start_leg && s <= route->start_s) ? i : start;
        s += spacing;
    }
    line->count = count + 2 * overlap;
    for (size_t i = 0; i < overlap; i++) {
        line->samples[overlap - 1 - i] = line->samples[overlap - 1 - i + count];
        lap[count + i] = lap[i];
    }
    bool smoothed = smooth(settings, line, speed, arena);
    *line = (Centerline){line->points + overlap, lap, count, start, spacing, 0};
    return smoothed;
}

bool centerline_of(const Route *route, const CenterlineSettings *settings, double speed,
                   Arena *arena, Centerline *line)
{
    if (route->is_ring) {
        return centerline_of_ring(route, settings, speed, arena, line);
    }
    double length = 0;
    for (size_t leg = 0; leg < route->count; leg++) {
        length += route->legs[leg].lanelet->length + 2 * widest_gap;
    }
    length = lesser(length, route->behind + route->ahead);
    double spacing = greater(usual_spacing, length / MAX_POINTS);
    size_t room = 2 + (size_t)(length / spacing);
    if (!make_room(line, room, spacing, arena)) {
        return false;
    }
    sample_route(route, room, line);
    end_before_return(settings, route, line);
    spread_lane_changes(settings, route, speed, line);
    return smooth(settings, line, speed, arena);
}
