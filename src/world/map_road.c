#include "world/map_road.h"

#include <gsl/gsl_statistics_double.h>

#include "road/section.h"

static const double town_speed = 8;    /* m/s that a slower start is taken to speed up to */
static const double least_speed = 0.5; /* m/s */
static const double easy_accel = 1.2;  /* m/s2, on average, for a change of speed */
static const double car_length = 5;    /* m */
static const double lane_share = 0.8;  /* of a lane's width that counts as a nominal lane */
static const double scan_step = 0.25;  /* m */

enum {
    SCAN_ACROSS = 60,
    SCAN_ALONG = 240,
    SCAN_STEPS = 400,
    BISECTIONS = 24
};

static Interval shared_part(Interval a, Interval b)
{
    return (Interval){greater(a.low, b.low), lesser(a.high, b.high)};
}

static bool cut_sections(const Centerline *line, Arena *arena, Road *road, double *widths)
{
    RoadSection *sections = ARENA_NEW(arena, RoadSection, line->count);
    double *stations = ARENA_NEW(arena, double, line->count);
    if (sections == NULL || stations == NULL) {
        return false;
    }
    for (size_t i = 1; i < line->count; i++) {
        stations[i] = stations[i - 1] + vec_distance(line->points[i], line->points[i - 1]);
    }
    double length = stations[line->count - 1];
    road->sections = sections;
    road->section_count = line->count;
    road->section_spacing = length / (double)(line->count - 1);
    road->mapped = (Interval){0, length + line->rest};
    for (size_t i = 0, k = 0; i < line->count; i++) {
        double s = (double)i * road->section_spacing;
        while (k + 1 < line->count && stations[k + 1] - s < s - stations[k]) {
            k++;
        }
        FramePoint at = frame_at(&road->frame, s);
        sections[i] = section_across(road->map, &at, &line->marks[k], &widths[i]);
    }
    return true;
}

/* Lanes of one width, as many as are there all along the way to be driven. A single lane gets an
 * oncoming one beside it, if there is one, to pass in. Reorders `widths`. */
static void choose_nominal_lanes(Road *road, Interval driven, double *widths)
{
    double last = (double)(road->section_count - 1);
    size_t first = (size_t)clamp(driven.low / road->section_spacing, 0, last);
    size_t end = 1 + (size_t)clamp(driven.high / road->section_spacing, (double)first, last);
    RoadEdges common = {{-INFINITY, INFINITY}, {-INFINITY, INFINITY}};
    for (size_t i = first; i < end; i++) {
        const RoadEdges *edges = &road->sections[i].edges;
        common.own = shared_part(common.own, edges->own);
        common.paved = shared_part(common.paved, edges->paved);
    }
    double width = clamp(gsl_stats_median(widths + first, 1, end - first), 2, 100);
    double slack = 0.5 - lane_share;
    int right = (int)clamp(-common.own.low / width + slack, 0, SECTION_MAX_LANES);
    int left = (int)clamp(common.own.high / width + slack, 0, SECTION_MAX_LANES);
    if (right + left == 0) {
        right = -common.paved.low / width + slack >= 1;
        left = common.paved.high / width + slack >= 1;
    }
    road->lanes = right + 1 + left;
    road->lane_width = width;
    road->right_edge = -(right + 0.5) * width;
}

static bool covers(const Frame *frame, const GoalState *state, Frenet place)
{
    return goal_state_covers(state, frame_to_world(frame, place));
}

static Frenet moved(Frenet place, Frenet direction, double amount)
{
    return (Frenet){place.s + amount * direction.s, place.d + amount * direction.d};
}

/* Moves `place` to the nearest that is covered, either way along a direction, if there is one. */
static bool seek(const Frame *frame, const GoalState *state, Frenet direction, int steps,
                 Frenet *place)
{
    for (int i = 0; i <= 2 * steps; i++) {
        int step = i % 2 == 0 ? -i / 2 : (i + 1) / 2;
        Frenet tried = moved(*place, direction, step * scan_step);
        if (covers(frame, state, tried)) {
            *place = tried;
            return true;
        }
    }
    return false;
}

/* How far the cover goes on from `place`, up to `limit`. It steps over seams between lanelets. */
static double cover_reach(const Frame *frame, const GoalState *state, Frenet place,
                          Frenet direction, double limit)
{
    double step = greater(2 * scan_step, limit / SCAN_STEPS);
    Interval edge = {0, step};
    while (edge.high < limit && (covers(frame, state, moved(place, direction, edge.high)) ||
                                 covers(frame, state, moved(place, direction, edge.high + step)))) {
        edge = (Interval){edge.high, edge.high + step};
    }
    for (int i = 0; i < BISECTIONS / 2; i++) {
        double middle = interval_middle(edge);
        *(covers(frame, state, moved(place, direction, middle)) ? &edge.low : &edge.high) = middle;
    }
    return edge.low;
}

static void place_goal(const Road *road, double near_s, Goal *goal)
{
    const Frame *frame = &road->frame;
    const GoalState *aim = goal->aim;
    goal->aim_s = goal->aim_d = (Interval){-INFINITY, INFINITY};
    if (aim->area_count == 0) {
        return;
    }
    Frenet place = {near_s, 0};
    if (!seek(frame, aim, (Frenet){1, 0}, SCAN_ALONG, &place) &&
        !seek(frame, aim, (Frenet){0, 1}, SCAN_ACROSS, &place)) {
        place = frame_locate(frame, goal_area_disc(aim->areas).center, near_s);
    }
    double limit = road->mapped.high - road->mapped.low;
    goal->aim_s = (Interval){place.s - cover_reach(frame, aim, place, (Frenet){-1, 0}, limit),
                             place.s + cover_reach(frame, aim, place, (Frenet){1, 0}, limit)};
    Frenet middle = {interval_middle(goal->aim_s), place.d};
    limit = 2 * SCAN_ACROSS * scan_step;
    goal->aim_d = (Interval){place.d - cover_reach(frame, aim, middle, (Frenet){0, -1}, limit),
                             place.d + cover_reach(frame, aim, middle, (Frenet){0, 1}, limit)};
}

/* Lanelets with no length can leave points on top of each other, which no spline goes through. */
static void part_points(Centerline *line)
{
    const double least_gap = 0.01; /* m */
    for (size_t i = 1; i < line->count; i++) {
        if (!(vec_distance(line->points[i], line->points[i - 1]) >= least_gap)) {
            line->points[i] = vec_step(line->points[i - 1], line->marks[i].pose.facing, least_gap);
        }
    }
}

bool survey_road(const RouteRequest *request, Arena *arena, Road *road, Goal *goal)
{
    Route route;
    Centerline line;
    if (!route_find(road->map, request, arena, &route) ||
        !centerline_of(&route, request->speed, arena, &line)) {
        return false;
    }
    part_points(&line);
    road->reference = line.points;
    road->reference_count = line.count;
    double *widths = ARENA_NEW(arena, double, line.count);
    if (widths == NULL || !frame_through(&road->frame, line.points, line.count, arena) ||
        !cut_sections(&line, arena, road, widths)) {
        return false;
    }
    double start_s =
        frame_locate(&road->frame, request->start.position, (double)line.start * line.spacing).s;
    road->mapped.low = lesser(0, start_s - car_length);
    double driven = lesser(route.to_aim, greater(request->speed, town_speed) * request->duration);
    choose_nominal_lanes(road, (Interval){start_s, start_s + driven + car_length}, widths);
    if (goal != NULL) {
        goal->aim = route.aim;
        place_goal(road, start_s + route.to_aim, goal);
    }
    return true;
}

static double distance_by(double time, double speed, double target)
{
    double ramp = lesser(fabs(target - speed) / easy_accel, time);
    double reached = speed + copysign(easy_accel * ramp, target - speed);
    return 0.5 * (speed + reached) * ramp + reached * (time - ramp);
}

/* The target speed that covers a distance in a time, or comes nearest to that. */
static double speed_for(double distance, double time, double speed)
{
    Interval range = {greater(speed - easy_accel * time, 0), speed + easy_accel * time};
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = interval_middle(range);
        *(distance_by(time, speed, middle) < distance ? &range.low : &range.high) = middle;
    }
    return range.low;
}

/* An interval less a margin at each end, or less a third if it is short. */
static Interval core_of(Interval interval, double margin)
{
    margin = lesser(margin, (interval.high - interval.low) / 3);
    return (Interval){interval.low + margin, interval.high - margin};
}

/* The highest speed limit on the next stretch. A turn through a junction often has a low one of its
 * own, which says nothing of the road beyond. */
static double limit_ahead(const Road *road, double start_s)
{
    const int stretch = 40; /* m */
    double limit = 0;
    for (int ahead = 0; ahead <= stretch; ahead++) {
        const RoadSection *section = road_section_at(road, start_s + ahead);
        limit = greater(limit, section != NULL ? given_or(section->speed_limit, 0) : 0);
    }
    return limit > 0 ? limit : INFINITY;
}

double survey_target_speed(const Road *road, const Goal *goal, Vec2 start, double speed)
{
    double start_s = frame_locate(&road->frame, start, NAN).s;
    double limit = limit_ahead(road, start_s);
    double target = lesser(greater(speed, town_speed), limit);
    if (goal == NULL) {
        return target;
    }
    Interval speeds = core_of(goal->aim->speed, 1);
    target = clamp(target, speeds.low, speeds.high);

    Interval time = core_of(goal->aim->time, 1);
    Interval s = core_of(goal->aim_s, car_length);
    s.high = lesser(s.high, road->mapped.high - car_length);
    if (s.low > start_s && distance_by(time.high, speed, target) < s.low - start_s) {
        target = greater(target, speed_for(s.low - start_s, time.high, speed));
    }
    if (goal->aim->time.low > 0 && distance_by(time.low, speed, target) > s.high - start_s) {
        target = lesser(target, speed_for(s.high - start_s, time.low, speed));
    }
    return clamp(target, least_speed, 100);
}
