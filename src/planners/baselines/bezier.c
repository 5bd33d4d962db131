/* A Bezier-curve local planner: curves to places beside the way to the goal, of which the cheapest
 * that can be driven is taken, with a speed profile that slows for bends and stops for obstacles.
 */
#include "planners/baselines/curve.h"
#include "planners/common/aim.h"
#include "planners/common/forecast.h"

/* The curves' lengths, in s at the reference speed. */
static const double durations[] = {4, 2.5, 6, 1.5};

static const double keep_time = 0.3;      /* s for which a plan is kept, if nothing surprises */
static const double widest_turn = PI / 3; /* rad from the heading to the guide line */
static const double turning_room = 2;     /* tightest radii that a curve needs to turn to a goal */
static const double least_pace = 1.2;     /* vehicle lengths per s: the least reference speed */
static const double leader_speed = 0.5;   /* m/s along the path, from which it is followed */
static const double change_weight = 0.3;  /* of leaving the last offset, per vehicle width */
static const double duration_weight = 0.05; /* per s of a curve */

enum {
    SIDE_OFFSETS = 10,
    OFFSETS = 2 * SIDE_OFFSETS + 1,
    MAX_BARRIERS = 5, /* the goal, a standing obstacle and three moving ones */
};

typedef struct {
    SpeedSettings speed;
    PathStartSettings start;
    LookoutSettings lookout;
    bool predict;
    double horizon, max_offset, max_lat_accel, standstill_gap;
    double bend_weight, blocked_weight;
} Settings;

static const Param params[] = {
    PARAM_BOOL(Settings, predict, true, CHOSEN,
               "move obstacles on at their present velocity; otherwise they stand where they are"),
    PARAM_REAL(Settings, horizon, UNIT_S, 6, 2, 12, CHOSEN,
               "time for which a candidate is followed ahead"),
    PARAM_REAL(Settings, max_offset, UNIT_M, 20, 0.1, 200, CHOSEN,
               "furthest that a curve ends beside the way to the goal"),
    PARAM_REAL(Settings, max_lat_accel, UNIT_MPS2, 4, 0.1, 20, CHOSEN,
               "limit on the lateral acceleration that a manoeuvre asks for"),
    PARAM_REAL(
        Settings, standstill_gap, UNIT_M, 8, 0.5, 50, CHOSEN,
        "gap at which to stop behind an obstacle; the default leaves room to steer round it"),
    PARAM_REAL(Settings, bend_weight, UNIT_NONE, 1, 0, 100, CHOSEN,
               "cost of a curve that reaches bend_accel; an offset of the vehicle's width costs 1"),
    PARAM_REAL(Settings, blocked_weight, UNIT_NONE, 20, 0, 1000, CHOSEN,
               "cost of a path on which an obstacle holds the vehicle up"),
    PARAM_GROUP(Settings, speed, speed_params),
    PARAM_GROUP(Settings, start, path_start_params),
    PARAM_GROUP(Settings, lookout, lookout_params),
    PARAM_END,
};

typedef enum {
    DRIVABLE,
    TOO_SHARP,
    OFF_ROAD,
    TOO_LATE,
    VERDICTS,
} Verdict;

typedef struct {
    Frenet end; /* on the guide line */
    Trail trail;
    TrailTiming timing;
    double cost;
    const char *mode;
} Candidate;

typedef struct {
    const Settings *settings;
    const Mission *mission;
    Destination destination;
    SpeedLaw law;
    Lookout lookout;
    Watch watch;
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
    double top_speed, pace; /* `pace` is the reference speed */
    double max_lat_accel;
    size_t points;
    int tally[VERDICTS];
    Candidate slots[2], *best;
    Trajectory scratch;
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
    speed_law_init(&planner->law, &planner->settings->speed, mission);
    bool ready = lookout_init(&planner->lookout, &planner->settings->lookout, mission, arena) &&
                 watch_init(&planner->watch, mission, arena);
    return ready ? planner : NULL;
}

/* The road, or on open ground the line to the aim. An aim far to one side is turned to in stages.
 */
static void lay_guide(BezierPlanner *planner, const Observation *seen)
{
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
        if (goal_is_inside_turn(mission, start, turning_room / bend_limit(mission, 0))) {
            way = start->tangent;
            planner->ends_at_goal = false;
        } else if (fabs(turn) > widest_turn) {
            way = vec_from_frame(vec_from_angle(copysign(widest_turn, turn)), start->tangent);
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
    const Settings *settings = planner->settings;
    const SpeedLaw *law = &planner->law;
    double speed = planner->start.speed;
    double soon = lesser(planner->top_speed, speed + 0.5 * law->comfort.accel * settings->horizon);
    double fastest = greater(speed, soon);
    double stop_time = fastest / law->comfort.decel + 2 * law->lag;
    planner->pace = greater(speed, least_pace * planner->mission->vehicle.length);
    planner->points =
        (size_t)lesser(greater(settings->horizon, stop_time) / SPEED_STEP + 1, SPEED_POINTS);
    double reach = greater(settings->horizon * greater(fastest, planner->pace),
                           0.5 * fastest * stop_time + settings->standstill_gap);
    planner->reach = reach;
    lay_guide(planner, seen);
    lookout_survey(&planner->lookout, seen, &planner->start, reach + settings->max_offset,
                   settings->predict ? settings->horizon : 0);
}

/* The part of the cost that is known before the curve is traced. */
static double placing_cost(const BezierPlanner *planner, Frenet end)
{
    double offsets =
        fabs(end.d - planner->wanted_d) + change_weight * fabs(end.d - planner->last_d);
    return offsets / planner->mission->vehicle.width +
           duration_weight * (end.s - planner->span.low) / planner->pace;
}

/* Being held up costs the weight, and as much again if it is at once. */
static double blocked_cost(const BezierPlanner *planner, double distance)
{
    double share = distance / (planner->span.high - planner->span.low);
    return isfinite(distance) ? planner->settings->blocked_weight * (2 - lesser(share, 1)) : 0;
}

static bool may_win(const BezierPlanner *planner, double least_cost)
{
    return planner->best == NULL || least_cost < planner->best->cost;
}

/* A path that misses the goal runs on past it, or the vehicle would stop beside it for good. */
static double last_station(const BezierPlanner *planner, Frenet end)
{
    const Mission *mission = planner->mission;
    bool misses =
        planner->ends_at_goal && fabs(end.d - planner->wanted_d) > 0.5 * mission->goal.radius;
    return planner->span.high + (misses ? 2 * mission->vehicle.length : 0);
}

/* Times a trail so that it stops before `blocked` and gives way to what moves. Returns the distance
 * at which it is first held up, INFINITY if it is not, and NAN if contact cannot be avoided. */
static double time_candidate(BezierPlanner *planner, Candidate *candidate, double blocked,
                             bool gently)
{
    const SpeedLaw *law = &planner->law;
    DriveLimits hard = {
        .accel = law->comfort.accel, .decel = 0.9 * law->hardest.decel, .jerk = law->hardest.jerk};
    const Settings *settings = planner->settings;
    const Trail *trail = &candidate->trail;
    Barrier barriers[MAX_BARRIERS];
    Journey journey = {{0, planner->start.speed, planner->start.accel},
                       planner->top_speed,
                       planner->points,
                       barriers,
                       0};
    if (planner->ends_at_goal) {
        barriers[journey.barrier_count++] =
            (Barrier){trail->distance[trail->count - 1] -
                          greater(candidate->end.s + 1 - last_station(planner, candidate->end), 0),
                      0};
    }
    candidate->mode = isfinite(blocked) ? "stop" : "drive";
    if (isfinite(blocked)) {
        barriers[journey.barrier_count++] = (Barrier){blocked - settings->standstill_gap, 0};
    }
    double held_at = blocked;
    for (bool first = true;; first = false) {
        curve_time(law, gently ? &law->comfort : &hard, &journey, &candidate->timing);
        if (timing_end(&candidate->timing).s > blocked) {
            return NAN;
        }
        Encounter met =
            lookout_moving(&planner->lookout, trail, &candidate->timing, first || gently);
        if (!isfinite(met.time)) {
            return held_at;
        }
        if (journey.barrier_count == MAX_BARRIERS) {
            return NAN;
        }

        double speed = met.speed > leader_speed ? met.speed : 0;
        double gap = settings->standstill_gap + settings->lookout.time_headway * speed - met.gap;
        Barrier barrier = {met.distance - speed * met.time - gap, speed};
        if (!first && barrier.distance > barriers[journey.barrier_count - 1].distance - 1) {
            return NAN; /* it has been tried, and braking for it was not enough */
        }
        barriers[journey.barrier_count++] = barrier;
        held_at = lesser(held_at, met.distance);
        if (!may_win(planner, candidate->cost + blocked_cost(planner, held_at))) {
            return held_at;
        }
        candidate->mode = speed > 0 ? "follow" : "stop";
    }
}

/* Each check adds to the cost, so a candidate is dropped as soon as it cannot win. */
static Verdict evaluate(BezierPlanner *planner, Candidate *candidate)
{
    const Settings *settings = planner->settings;
    const Mission *mission = planner->mission;
    SpeedLaw *law = &planner->law;
    Trail *trail = &candidate->trail;
    if (!curve_trace(&planner->start, &planner->guide, candidate->end,
                     last_station(planner, candidate->end), trail) ||
        !curve_is_drivable(trail, mission, law, planner->start.speed, planner->max_lat_accel)) {
        return TOO_SHARP;
    }
    double cost =
        placing_cost(planner, candidate->end) +
        settings->bend_weight * square(curve_peak(trail) * square(planner->pace) / law->bend_accel);
    double blocked = may_win(planner, cost) ? lookout_standing(&planner->lookout, trail) : 0;
    if (!may_win(planner, cost + blocked_cost(planner, blocked))) {
        return DRIVABLE;
    }
    if (lookout_edges(&planner->lookout, trail) < blocked) {
        return OFF_ROAD;
    }
    candidate->cost = cost;
    curve_survey(trail, mission, greater(planner->top_speed, planner->start.speed), law);
    double held_at = time_candidate(planner, candidate, blocked, true);
    if (isnan(held_at)) {
        held_at = time_candidate(planner, candidate, blocked, false);
    }
    if (isnan(held_at)) {
        return TOO_LATE;
    }
    candidate->cost += blocked_cost(planner, held_at);
    if (may_win(planner, candidate->cost)) {
        planner->best = candidate;
    }
    return DRIVABLE;
}

static void try_end(BezierPlanner *planner, Frenet end)
{
    if (may_win(planner, placing_cost(planner, end))) {
        Candidate *candidate = &planner->slots[planner->best == &planner->slots[0] ? 1 : 0];
        candidate->end = end;
        planner->tally[evaluate(planner, candidate)]++;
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
    double share = (double)rank / SIDE_OFFSETS;
    return planner->wanted_d +
           side * room * share * (mission->road != NULL ? 1 : 0.3 + 0.7 * share);
}

/* The end of the curve being driven comes first, so that a manoeuvre once begun is finished. */
static void search(BezierPlanner *planner, double max_lat_accel)
{
    planner->max_lat_accel = max_lat_accel;
    Interval span = planner->span;
    double shortest = span.low + planner->pace;
    double longest = greater(span.high - 1, span.low + planner->mission->vehicle.length);
    planner->best = NULL;
    for (size_t i = 0; i < VERDICTS; i++) {
        planner->tally[i] = 0;
    }
    planner->last_d = planner->wanted_d;
    if (planner->has_end) {
        Frenet end = frame_locate(&planner->guide, planner->last_end, span.low);
        planner->last_d = end.d;
        try_end(planner, (Frenet){lesser(greater(end.s, shortest), longest), end.d});
    }
    for (int i = 0; i < OFFSETS; i++) {
        for (size_t j = 0; j < COUNT_OF(durations); j++) {
            double s = lesser(span.low + durations[j] * planner->pace, longest);
            try_end(planner, (Frenet){s, offset_at(planner, i)});
        }
    }
}

static bool can_keep(const BezierPlanner *planner, const Observation *seen, const Plan *plan)
{
    return seen->time < planner->keep_until - 1e-9 &&
           plan_is_followed(&planner->settings->start, seen, plan) &&
           !watch_is_surprised(&planner->watch, seen);
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    BezierPlanner *planner = self;
    if (can_keep(planner, seen, out)) {
        return PLAN_KEPT;
    }
    planner->start = trail_start(&planner->settings->start, planner->mission, seen, out);
    look_ahead(planner, seen);
    search(planner, planner->settings->max_lat_accel);
    if (planner->best == NULL) {
        /* Safety comes before comfort and before stopping at the goal. The vehicle's own limits
         * still hold. */
        planner->ends_at_goal = false;
        planner->span.high = planner->span.low + planner->reach;
        planner->lookout.far_margin = planner->settings->lookout.min_clearance;
        search(planner, INFINITY);
    }

    const Candidate *best = planner->best;
    planner->has_end = best != NULL;
    if (best == NULL) {
        const int *tally = planner->tally;
        out->mode = "stop";
        return plan_fail(out,
                         "no curve can be driven: %d too sharp, %d leaving the road, %d touching "
                         "an obstacle in spite of braking",
                         tally[TOO_SHARP], tally[OFF_ROAD], tally[TOO_LATE]);
    }
    planner->last_end = frame_to_world(&planner->guide, best->end);
    planner->keep_until = seen->time + keep_time;
    watch_remember(&planner->watch, seen);
    trail_write(&best->trail, &best->timing, seen->time, &planner->scratch, out->trajectory);
    out->mode = best->mode;
    return PLAN_NEW;
}

const PlannerType bezier_planner = {
    .info = {.name = "bezier",
             .summary =
                 "takes the cheapest clear Bezier curve to a place beside the way to the goal",
             .traits = FITS_CAR | FITS_TRACKED,
             .params = params,
             .settings_size = sizeof(Settings)},
    .create = create,
    .plan = plan,
};
