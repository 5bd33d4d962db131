#include "planners/baselines/bezier_search.h"

enum {
    MAX_STOP_POINTS = 5, /* the goal, a standing obstacle and three moving ones */
};

/* The part of the cost that is known before the curve is traced. */
static double end_cost(const BezierPlanner *planner, Frenet end)
{
    double offsets = fabs(end.d - planner->wanted_d) +
                     planner->settings->offset_change_weight * fabs(end.d - planner->last_d);
    return offsets / planner->mission->vehicle.width + planner->settings->curve_time_weight *
                                                           (end.s - planner->span.low) /
                                                           planner->reference_speed;
}

/* A blocked path costs from blocked_weight, if blocked at its end, to twice that at its start. */
static double blocked_cost(const BezierPlanner *planner, double distance)
{
    double share = distance / (planner->span.high - planner->span.low);
    return isfinite(distance) ? planner->settings->blocked_weight * (2 - lesser(share, 1)) : 0;
}

static bool may_win(const BezierPlanner *planner, double least_cost)
{
    return planner->best == NULL || least_cost < planner->best->cost;
}

static bool misses_goal(const BezierPlanner *planner, Frenet end)
{
    double radius = planner->settings->turning.goal_disc_share * planner->mission->goal.radius;
    return fabs(end.d - planner->wanted_d) > radius;
}

/* A path that misses the goal runs on past it, or the vehicle would stop beside it for good. */
static double last_station(const BezierPlanner *planner, Frenet end)
{
    const Mission *mission = planner->mission;
    bool misses = planner->ends_at_goal && misses_goal(planner, end);
    return planner->span.high +
           (misses ? planner->settings->goal_overshoot_lengths * mission->vehicle.length : 0);
}

/* Times a path so that it stops before `blocked` and gives way to moving obstacles. Returns the
 * distance at which it is first held up, INFINITY if it is not, and NAN if contact cannot be
 * avoided. */
static double time_candidate(BezierPlanner *planner, BezierCandidate *candidate, double blocked,
                             bool in_comfort)
{
    const SpeedLaw *law = &planner->law;
    const BezierSettings *settings = planner->settings;
    DriveLimits hard = {.accel = law->comfort.accel,
                        .decel = settings->hard_brake_share * law->hardest.decel,
                        .jerk = law->hardest.jerk};
    const DriveLimits *limits = in_comfort ? &law->comfort : &hard;
    size_t checked = planner->checker.steps;
    const SampledPath *path = &candidate->path;
    StopPoint stops[MAX_STOP_POINTS];
    TimingRequest request = {{0, planner->start.speed, planner->start.accel},
                             planner->top_speed,
                             planner->points,
                             stops,
                             0,
                             INFINITY};
    if (isfinite(candidate->to_goal)) {
        stops[request.stop_count++] = (StopPoint){candidate->to_goal, 0};
    }
    double room = room_past_goal(&planner->checker, path, blocked);
    double held_at = room > 0 ? INFINITY : blocked;
    candidate->mode = isfinite(held_at) ? "stop" : "drive";
    if (isfinite(blocked)) {
        stops[request.stop_count++] =
            (StopPoint){blocked - gap_within_room(planner->standstill_gap, room), 0};
    }
    for (bool first = true;; first = false) {
        /* Unless it must stop in time, only the winner needs more points than are checked. */
        request.points = isfinite(blocked) || checked > planner->points ? planner->points : checked;
        candidate->timing.count = 0;
        curve_time(law, limits, &request, &candidate->timing);
        if (path_timing_end(&candidate->timing).s > blocked) {
            return NAN;
        }
        MovingContact contact =
            collision_with_moving(&planner->checker, path, &candidate->timing, first || in_comfort);
        if (!isfinite(contact.time)) {
            request.points = planner->points;
            curve_time(law, limits, &request, &candidate->timing);
            return held_at;
        }
        planner->last_met = first ? contact.obstacle : planner->last_met;
        if (request.stop_count == MAX_STOP_POINTS) {
            return NAN;
        }

        double speed = contact.speed > settings->min_leader_speed ? contact.speed : 0;
        double gap =
            settings->standstill_gap + settings->checker.time_headway * speed - contact.gap;
        StopPoint stop = {contact.distance - speed * contact.time - gap, speed};
        if (!first && stop.distance >
                          stops[request.stop_count - 1].distance - settings->stop_retry_distance) {
            return NAN; /* it has been tried, and braking for it was not enough */
        }
        stops[request.stop_count++] = stop;
        held_at = lesser(held_at, contact.distance);
        if (!may_win(planner, candidate->cost + blocked_cost(planner, held_at))) {
            return held_at;
        }
        candidate->mode = speed > 0 ? "follow" : "stop";
    }
}

static void set_bend_speeds(BezierPlanner *planner, const SampledPath *path)
{
    curve_set_bend_speeds(path, &planner->settings->turning, planner->mission,
                          greater(planner->top_speed, planner->start.speed), &planner->law);
}

/* In comfort if that is enough; the result is that of time_candidate. */
static double time_for_bends(BezierPlanner *planner, BezierCandidate *candidate, double blocked)
{
    double held_at = time_candidate(planner, candidate, blocked, true);
    return isnan(held_at) ? time_candidate(planner, candidate, blocked, false) : held_at;
}

/* In dense traffic every path is held up, and neighbouring ones mostly by the same obstacle. So a
 * path with nothing to stop for is first timed only as far as it has to be free to win, and that
 * obstacle is looked for in the last step before. */
static bool is_held_up_too_soon(BezierPlanner *planner, BezierCandidate *candidate)
{
    double weight = planner->settings->blocked_weight;
    if (planner->last_met == NULL || planner->best == NULL || weight == 0) {
        return false;
    }
    double share = 2 - (planner->best->cost - candidate->cost) / weight;
    double needed = share < 1 ? share * (planner->span.high - planner->span.low) : INFINITY;
    TimingRequest request = {
        .start = {0, planner->start.speed, planner->start.accel},
        .top_speed = planner->top_speed,
        .points = (size_t)lesser((double)planner->checker.steps, (double)planner->points),
        .farthest = needed};
    PathTiming *timing = &candidate->timing;
    timing->count = 0;
    curve_time(&planner->law, &planner->law.comfort, &request, timing);
    double time = ((double)timing->count - 1.5) * SPEED_STEP;
    MovingContact contact =
        collision_in_step(&planner->checker, &candidate->path, timing, planner->last_met, time);
    return isfinite(contact.time) &&
           !may_win(planner, candidate->cost + blocked_cost(planner, contact.distance));
}

/* Each check adds to the cost, so a candidate is dropped as soon as it cannot win. */
static BezierStatus evaluate(BezierPlanner *planner, BezierCandidate *candidate)
{
    SampledPath *path = &candidate->path;
    double last = last_station(planner, candidate->end);
    double traced = greater(last, candidate->end.s + planner->min_parallel);
    if (!curve_trace(&planner->start, &planner->guide, candidate->end, traced,
                     planner->checker.wide, path) ||
        !curve_is_drivable(path, &planner->steering)) {
        return CURVE_TOO_SHARP;
    }
    double cost = end_cost(planner, candidate->end) +
                  planner->settings->bend_weight *
                      square(curve_peak_curvature(path) * square(planner->reference_speed) /
                             planner->law.bend_accel);
    double blocked = may_win(planner, cost) ? collision_with_standing(&planner->checker, path) : 0;
    bool goal_comes_first = room_past_goal(&planner->checker, path, blocked) > 0;
    if (!may_win(planner, cost + (goal_comes_first ? 0 : blocked_cost(planner, blocked)))) {
        return CURVE_DRIVABLE;
    }
    candidate->to_goal =
        planner->ends_at_goal ? path->distance[path->count - 1] - (traced - last) : INFINITY;
    candidate->cost = cost;
    set_bend_speeds(planner, path);
    if (isinf(blocked) && !planner->ends_at_goal && is_held_up_too_soon(planner, candidate)) {
        return CURVE_DRIVABLE;
    }
    if (collision_with_edges(&planner->checker, path) < blocked) {
        return CURVE_OFF_ROAD;
    }
    double held_at = time_for_bends(planner, candidate, blocked);
    if (isnan(held_at)) {
        return CURVE_TOO_LATE;
    }
    candidate->cost += blocked_cost(planner, held_at);
    candidate->arrives =
        planner->ends_at_goal && !misses_goal(planner, candidate->end) && isinf(held_at);
    if (may_win(planner, candidate->cost)) {
        planner->best = candidate;
    }
    return CURVE_DRIVABLE;
}

static BezierCandidate *spare_slot(BezierPlanner *planner)
{
    return &planner->slots[planner->best == &planner->slots[0] ? 1 : 0];
}

static void try_end(BezierPlanner *planner, Frenet end)
{
    if (may_win(planner, end_cost(planner, end))) {
        BezierCandidate *candidate = spare_slot(planner);
        candidate->end = end;
        planner->counts[evaluate(planner, candidate)]++;
    }
}

/* Every curve ends parallel to the guide, so none turns in to a goal that is near and to one side.
 */
void bezier_try_turn_in(BezierPlanner *planner)
{
    const Mission *mission = planner->mission;
    if (mission->road != NULL || mission->goal.kind != GOAL_DISC ||
        (planner->best != NULL && planner->best->arrives) ||
        vec_distance(planner->start.position, mission->goal.position) > planner->reach) {
        return;
    }
    BezierCandidate *candidate = spare_slot(planner);
    SampledPath *path = &candidate->path;
    if (!curve_trace_turn_in(&planner->start, &planner->steering, planner->settings->turn_in_gain,
                             path)) {
        return;
    }
    double blocked = collision_with_standing(&planner->checker, path);
    candidate->end = (Frenet){planner->span.high, 0};
    candidate->to_goal = path->distance[path->count - 1];
    candidate->cost = 0;
    set_bend_speeds(planner, path);
    if (isinf(time_for_bends(planner, candidate, blocked))) {
        candidate->mode = "turn-in";
        planner->best = candidate;
    }
}

/* Offsets alternate from side to side, and lie closest round the wanted one. */
static double offset_at(const BezierPlanner *planner, int index)
{
    const Mission *mission = planner->mission;
    double side = index % 2 == 0 ? -1 : 1;
    double room = planner->settings->max_offset;
    if (mission->road != NULL) {
        Interval edges = road_edges(mission->road);
        double to_edge = side * ((side > 0 ? edges.high : edges.low) - planner->wanted_d);
        room = clamp(to_edge - 0.5 * mission->vehicle.width, 0, room);
    }
    int rank = (index + 1) / 2;
    double share = (double)rank / planner->settings->side_offsets;
    double evenness = planner->settings->side_offset_evenness;
    return planner->wanted_d +
           side * room * share * (mission->road != NULL ? 1 : evenness + (1 - evenness) * share);
}

/* The end of the curve being driven comes first, so that a manoeuvre once begun is finished. */
void bezier_search(BezierPlanner *planner, double max_lat_accel)
{
    const BezierSettings *settings = planner->settings;
    const double durations[] = {settings->curve_time_1, settings->curve_time_2,
                                settings->curve_time_3, settings->curve_time_4};
    planner->steering = steering_of(&settings->turning, planner->mission, &planner->law,
                                    planner->start.speed, max_lat_accel);
    Interval span = planner->span;
    double shortest = span.low + settings->curve_remainder_time * planner->reference_speed;
    double longest =
        greater(span.high - planner->min_parallel, span.low + planner->mission->vehicle.length);
    planner->best = NULL;
    planner->last_met = NULL;
    for (size_t i = 0; i < CURVE_STATUS_COUNT; i++) {
        planner->counts[i] = 0;
    }
    planner->last_d = planner->wanted_d;
    if (planner->has_end) {
        Frenet end = frame_locate(&planner->guide, planner->last_end, span.low);
        planner->last_d = end.d;
        try_end(planner, (Frenet){lesser(greater(end.s, shortest), longest), end.d});
    }
    for (int i = 0; i <= 2 * settings->side_offsets; i++) {
        for (size_t j = 0; j < COUNT_OF(durations); j++) {
            double s = lesser(span.low + durations[j] * planner->reference_speed, longest);
            try_end(planner, (Frenet){s, offset_at(planner, i)});
        }
    }
}
