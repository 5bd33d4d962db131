/* A Bezier-curve local planner: curves to places beside the way to the goal, of which the cheapest
 * that can be driven is taken, with a speed profile that slows for bends and stops for obstacles.
 */
#include "planners/baselines/bezier_settings.h"
#include "planners/baselines/curve.h"
#include "planners/common/aim.h"
#include "prediction/monitor.h"

enum {
    MAX_STOP_POINTS = 5, /* the goal, a standing obstacle and three moving ones */
};

/* The parallel is at least this long, in m for the standard vehicle, so that its samples are
 * distinct. */
static const double min_parallel = 1;

typedef enum {
    DRIVABLE,
    TOO_SHARP,
    OFF_ROAD,
    TOO_LATE,
    STATUS_COUNT,
} BezierStatus;

typedef struct {
    Frenet end; /* on the guide line */
    SampledPath path;
    double to_goal; /* m along the path at which it stops for the goal; INFINITY if it does not */
    bool arrives;   /* it reaches the goal disc with nothing in its way */
    PathTiming timing;
    double cost;
    const char *mode;
} BezierCandidate;

typedef struct {
    const BezierSettings *settings;
    const Mission *mission;
    Destination destination;
    SpeedLaw law;
    CollisionChecker checker;
    ForecastMonitor monitor;
    double min_parallel;
    double keep_until;
    bool has_end;
    Vec2 last_end; /* where the curve being driven ends */

    /* Of one call. */
    TrajectoryPoint start;
    Frame guide;
    Interval span; /* the s on the guide from the start to the end of the paths */
    double reach;  /* m that the paths cover, unless they end at the goal */
    bool ends_at_goal;
    double wanted_d, last_d;
    double top_speed, reference_speed;
    double standstill_gap;
    Steering steering;
    size_t points;
    int counts[STATUS_COUNT];
    BezierCandidate slots[2], *best;
    Trajectory scratch;
    PullOut pull_out;
} BezierPlanner;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    BezierPlanner *planner = ARENA_NEW(arena, BezierPlanner, 1);
    if (planner == NULL) {
        return NULL;
    }
    planner->settings = settings;
    planner->mission = mission;
    planner->destination = destination_of(mission);
    planner->top_speed = lesser(mission->target_speed, mission->vehicle.max_speed);
    planner->min_parallel = min_parallel * mission_scale(mission).size;
    speed_law_init(&planner->law, &planner->settings->speed, mission);
    planner->pull_out = (PullOut){.settings = &planner->settings->recovery,
                                  .turning = &planner->settings->turning,
                                  .destination = &planner->destination,
                                  .law = &planner->law,
                                  .checker = &planner->checker,
                                  .scratch = &planner->scratch,
                                  .predicts = planner->settings->predict};
    bool ready =
        collision_checker_init(&planner->checker, &planner->settings->checker, mission, arena) &&
        forecast_monitor_init(&planner->monitor, &planner->settings->checker.prediction, mission,
                              arena);
    return ready ? planner : NULL;
}

/* The road, or on open ground the line to the aim. An aim far to one side is turned to in stages.
 */
static void choose_guide(BezierPlanner *planner, const Observation *seen)
{
    const BezierSettings *settings = planner->settings;
    double reach = planner->reach;
    const Mission *mission = planner->mission;
    const TrajectoryPoint *start = &planner->start;
    Aim aim = aim_for(&planner->destination, start->position, seen->place.s, reach);
    planner->guide = mission->frame;
    planner->wanted_d = aim.stops ? planner->destination.goal.d : mission->home_d;
    planner->ends_at_goal = aim.stops && aim.to_go < reach;
    if (mission->road == NULL) {
        Vec2 way = vec_unit(vec_sub(aim.point, start->position), start->tangent);
        double turn = vec_turn(start->tangent, way);
        double radius =
            settings->goal_turn_radii / turning_max_curvature(&settings->turning, mission, 0);
        if (goal_is_inside_turn(&settings->turning, mission, start, radius)) {
            way = start->tangent;
            planner->ends_at_goal = false;
        } else if (fabs(turn) > settings->guide_max_turn) {
            way = vec_from_frame(vec_from_angle(copysign(settings->guide_max_turn, turn)),
                                 start->tangent);
            planner->ends_at_goal = false;
        }
        planner->guide = frame_straight(start->position, way);
        planner->wanted_d = 0;
    }
    double from = frame_locate(&planner->guide, start->position, seen->place.s).s;
    planner->span = (Interval){from, from + (planner->ends_at_goal ? aim.to_go : reach)};
}

/* Paths reach as far as the horizon, and at least to a comfortable stop. */
static void look_ahead(BezierPlanner *planner, const Observation *seen)
{
    const BezierSettings *settings = planner->settings;
    const SpeedLaw *law = &planner->law;
    double speed = planner->start.speed;
    double soon = lesser(planner->top_speed, speed + 0.5 * law->comfort.accel * settings->horizon);
    double fastest = greater(speed, soon);
    double stop_time = fastest / law->comfort.decel + settings->stop_reach_lags * law->lag;
    planner->reference_speed =
        greater(speed, settings->reference_speed_lengths * planner->mission->vehicle.length);
    planner->points =
        (size_t)lesser(greater(settings->horizon, stop_time) / SPEED_STEP + 1, SPEED_POINTS);
    double reach = greater(settings->horizon * greater(fastest, planner->reference_speed),
                           0.5 * fastest * stop_time + settings->standstill_gap);
    planner->reach = reach;
    choose_guide(planner, seen);
    collision_checker_update(&planner->checker, seen, &planner->start, reach + settings->max_offset,
                             settings->predict ? settings->horizon : 0);
}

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
                             0};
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

/* In comfort if that is enough; the result is that of time_candidate. */
static double time_for_bends(BezierPlanner *planner, BezierCandidate *candidate, double blocked)
{
    curve_set_bend_speeds(&candidate->path, &planner->settings->turning, planner->mission,
                          greater(planner->top_speed, planner->start.speed), &planner->law);
    double held_at = time_candidate(planner, candidate, blocked, true);
    return isnan(held_at) ? time_candidate(planner, candidate, blocked, false) : held_at;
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
        return TOO_SHARP;
    }
    double cost = end_cost(planner, candidate->end) +
                  planner->settings->bend_weight *
                      square(curve_peak_curvature(path) * square(planner->reference_speed) /
                             planner->law.bend_accel);
    double blocked = may_win(planner, cost) ? collision_with_standing(&planner->checker, path) : 0;
    bool goal_comes_first = room_past_goal(&planner->checker, path, blocked) > 0;
    if (!may_win(planner, cost + (goal_comes_first ? 0 : blocked_cost(planner, blocked)))) {
        return DRIVABLE;
    }
    if (collision_with_edges(&planner->checker, path) < blocked) {
        return OFF_ROAD;
    }
    candidate->to_goal =
        planner->ends_at_goal ? path->distance[path->count - 1] - (traced - last) : INFINITY;
    candidate->cost = cost;
    double held_at = time_for_bends(planner, candidate, blocked);
    if (isnan(held_at)) {
        return TOO_LATE;
    }
    candidate->cost += blocked_cost(planner, held_at);
    candidate->arrives =
        planner->ends_at_goal && !misses_goal(planner, candidate->end) && isinf(held_at);
    if (may_win(planner, candidate->cost)) {
        planner->best = candidate;
    }
    return DRIVABLE;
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
static void try_turn_in(BezierPlanner *planner)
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
static void search(BezierPlanner *planner, double max_lat_accel)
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
    for (size_t i = 0; i < STATUS_COUNT; i++) {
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

static bool can_keep(const BezierPlanner *planner, const Observation *seen, const Plan *plan)
{
    return !planner->pull_out.active && seen->time < planner->keep_until - 1e-9 &&
           plan_is_followed(&planner->settings->start, seen, plan) &&
           forecast_monitor_holds(&planner->monitor, seen);
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    BezierPlanner *planner = self;
    if (can_keep(planner, seen, out)) {
        return PLAN_KEPT;
    }
    planner->start = turning_start(&planner->settings->start, &planner->settings->turning,
                                   planner->mission, seen, out);
    if (pull_out_continue(&planner->pull_out, seen, &planner->start, out)) {
        planner->has_end = false;
        return PLAN_NEW;
    }
    planner->standstill_gap = standstill_gap_for(seen, planner->settings->standstill_gap);
    look_ahead(planner, seen);
    search(planner, planner->settings->max_lat_accel);
    try_turn_in(planner);
    if (planner->best == NULL) {
        /* Safety comes before comfort and before stopping at the goal. The vehicle's own limits
         * still hold. */
        planner->ends_at_goal = false;
        planner->span.high = planner->span.low + planner->reach;
        planner->checker.far_margin = planner->settings->checker.min_clearance;
        search(planner, INFINITY);
    }

    const BezierCandidate *best = planner->best;
    planner->has_end = best != NULL;
    if (best == NULL) {
        const int *counts = planner->counts;
        out->mode = "stop";
        return plan_fail(out,
                         "no curve can be driven: %d too sharp, %d leaving the road, %d touching "
                         "an obstacle in spite of braking",
                         counts[TOO_SHARP], counts[OFF_ROAD], counts[TOO_LATE]);
    }
    planner->last_end = frame_to_world(&planner->guide, best->end);
    planner->keep_until = seen->time + planner->settings->plan_keep_time;
    forecast_monitor_keep(&planner->monitor, seen);
    sampled_path_write(&best->path, &best->timing, seen->time, &planner->scratch, out->trajectory);
    out->mode = best->mode;
    pull_out_if_stalled(&planner->pull_out, seen, &planner->start, out);
    return PLAN_NEW;
}

const PlannerType bezier_planner = {
    .info = {.name = "bezier",
             .summary =
                 "takes the cheapest clear Bezier curve to a place beside the way to the goal",
             .traits = FITS_CAR | FITS_TRACKED,
             .params = bezier_planner_params,
             .settings_size = sizeof(BezierSettings)},
    .create = create,
    .plan = plan,
};
