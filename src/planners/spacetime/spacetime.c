/* `spacetime`: a coarse search over distance, offset and time, and then an optimisation of the
 * whole footprint. The last plan is optimised again in every cycle, and the search's offer has to
 * beat it. */
#include "planners/planner.h"
#include "planners/spacetime/optimizer.h"
#include "planners/spacetime/schedule.h"
#include "planners/spacetime/search.h"

static const double rest_speed = 0.02, crawl_speed = 3; /* m/s */

/* A plan is in trouble past these, and is then challenged in every cycle. */
static const double tolerated_hazard = 20;
static const double tolerated_miss = 0.3; /* m, of the goal less its margins */

static const double switching_share = 0.02; /* by which a challenger has to be cheaper */
static const double sprint_time = 2;        /* s */

/* What an optimisation starts from. */
typedef enum {
    GUIDE_LAST_PLAN,
    GUIDE_SEARCH,
    GUIDE_BOLD_SEARCH, /* among smaller obstacles */
    GUIDE_BRAKE,
    GUIDE_SPRINT,
    GUIDE_COUNT
} GuideKind;

typedef struct {
    SpacetimeProblem problem;
    SpacetimeSearch *search;
    SpacetimeOptimizer optimizer;
    BicycleMotion best, offer;
    ReplanSchedule schedule;
    size_t troubled_cycles; /* cycles for which the plan has been in trouble */

    /* Of this cycle. */
    BicyclePoint start;
    Frenet place;
    double costs[GUIDE_COUNT]; /* NAN for what was not tried */
    bool restarted;
} Spacetime;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    Spacetime *planner = ARENA_NEW(arena, Spacetime, 1);
    if (planner == NULL || !spacetime_problem_init(&planner->problem, settings, mission, arena) ||
        !schedule_init(&planner->schedule, &planner->problem, arena)) {
        return NULL;
    }
    planner->search = spacetime_search_create(settings, arena);
    return planner->search != NULL ? planner : NULL;
}

/* Past its end, a motion goes on with its last inputs, which are 0. */
static BicyclePoint motion_at(const Vehicle *vehicle, const BicycleMotion *motion, double time)
{
    size_t k = 0;
    while (k + 1 < motion->count && motion->times[k + 1] < time + 1e-6) {
        k++;
    }
    return bicycle_advance(vehicle, &motion->points[k], time - motion->times[k]);
}

/* Tyres slip, so the bicycle is laid along the vehicle's course and turn, except at a crawl. */
static BicyclePoint bicycle_of(const Vehicle *vehicle, const VehicleState *ego)
{
    double speed = state_speed(ego);
    if (speed > crawl_speed && ego->velocity.x > 0) {
        TrajectoryPoint point = {.position = ego->pose.position,
                                 .tangent = vec_scale(state_world_velocity(ego), 1 / speed),
                                 .curvature = ego->yaw_rate / speed,
                                 .speed = speed,
                                 .accel = ego->accel};
        return bicycle_along(vehicle, &point, ego->heading);
    }
    Vec2 axle = vec_step(ego->pose.position, ego->pose.facing, -vehicle->car.rear_axle);
    return (BicyclePoint){{axle.x, axle.y, ego->heading, ego->velocity.x, ego->accel, ego->steer}};
}

/* Replaces what of the plan's state the vehicle has strayed from. Returns whether it did. */
static bool correct_by_vehicle(const SpacetimeProblem *problem, const BicyclePoint *real,
                               BicyclePoint *due)
{
    const SpacetimeSettings *settings = problem->settings;
    const Vehicle *vehicle = &problem->mission->vehicle;
    Pose planned = bicycle_pose(vehicle, due);
    Pose driven = bicycle_pose(vehicle, real);
    Vec2 error = vec_to_frame(vec_sub(driven.position, planned.position), planned.facing);
    if (fabs(error.x) > settings->restart_distance) {
        *due = *real;
        return true;
    }
    /* At a crawl a tracker has little path to steer by, and the wheels part from the plan first. */
    double steer_error = real->at[BICYCLE_SPEED] < crawl_speed
                             ? fabs(real->at[BICYCLE_STEER] - due->at[BICYCLE_STEER])
                             : 0;
    double swing =
        0.5 * vehicle->length * (vec_distance(planned.facing, driven.facing) + steer_error);
    if (fabs(error.y) + swing <= settings->restart_lateral_distance) {
        return false;
    }
    due->at[BICYCLE_X] = real->at[BICYCLE_X];
    due->at[BICYCLE_Y] = real->at[BICYCLE_Y];
    due->at[BICYCLE_HEADING] = real->at[BICYCLE_HEADING];
    due->at[BICYCLE_STEER] = real->at[BICYCLE_STEER];
    return true;
}

/* A plan that is being followed is carried on, so that no error of tracking is fed back. */
static BicyclePoint starting_point(Spacetime *planner, const Observation *seen, const Plan *plan)
{
    const Vehicle *vehicle = &planner->problem.mission->vehicle;
    BicyclePoint real = bicycle_of(vehicle, &seen->ego);
    BicyclePoint start = real;
    planner->restarted = true;
    if (plan->current != NULL && !plan->braking) {
        start = motion_at(vehicle, &planner->best, seen->time);
        planner->restarted = correct_by_vehicle(&planner->problem, &real, &start);
    }
    if (start.at[BICYCLE_SPEED] < rest_speed) {
        start.at[BICYCLE_SPEED] = greater(start.at[BICYCLE_SPEED], 0);
        start.at[BICYCLE_ACCEL] = greater(start.at[BICYCLE_ACCEL], 0);
    }
    return start;
}

static void measure_lead(SpacetimeProblem *problem, const BicyclePoint *start,
                         const VehicleState *ego)
{
    Pose planned = bicycle_pose(&problem->mission->vehicle, start);
    BicyclePoint real = bicycle_of(&problem->mission->vehicle, ego);
    problem->lead = vec_dot(vec_sub(ego->pose.position, planned.position), planned.facing);
    problem->start_speed = start->at[BICYCLE_SPEED];
    problem->lead_rate = real.at[BICYCLE_SPEED] - start->at[BICYCLE_SPEED];
}

static BicyclePoint guide_point(const Mission *mission, const CoarseState *state, double heading)
{
    Lateral lateral = {state->place.d, state->drift / greater(state->speed, 0.5), 0};
    PathPoint at = frame_path_point(&mission->frame, state->place.s, lateral);
    TrajectoryPoint point = {0, at.position, at.tangent, at.curvature, state->speed, state->accel,
                             0};
    return bicycle_along(&mission->vehicle, &point, heading);
}

/* The last plan, and past its end the same offset and speed. */
static void guide_by_last_plan(const Spacetime *planner, BicyclePoint *guide)
{
    const SpacetimeProblem *problem = &planner->problem;
    const BicycleMotion *last = &planner->best;
    size_t end = last->count - 1;
    for (size_t k = 0; k < problem->count; k++) {
        double beyond = problem->knots[k].time - last->times[end];
        if (beyond < 1e-6 || k == 0) {
            guide[k] = motion_at(&problem->mission->vehicle, last, problem->knots[k].time);
        } else {
            CoarseState state = {last->places[end], greater(last->points[end].at[BICYCLE_SPEED], 0),
                                 0, 0};
            state.place.s += state.speed * beyond;
            guide[k] = guide_point(problem->mission, &state, guide[k - 1].at[BICYCLE_HEADING]);
        }
    }
}

/* Holds the offset and an acceleration, until the vehicle stands or `duration` has passed. */
static void hold_accel(const SpacetimeProblem *problem, double accel, double duration,
                       CoarseState *way)
{
    for (size_t k = 1; k < problem->count; k++) {
        double step = problem->knots[k].time - problem->knots[k - 1].time;
        bool holds = problem->knots[k].time - problem->knots[0].time < duration;
        double speed = greater(way[k - 1].speed + (holds ? accel * step : 0), 0);
        way[k] = (CoarseState){way[k - 1].place, speed, (speed - way[k - 1].speed) / step, 0};
        way[k].place.s += 0.5 * (way[k - 1].speed + speed) * step;
    }
}

static void guide_afresh(Spacetime *planner, GuideKind kind, BicyclePoint *guide)
{
    const SpacetimeProblem *problem = &planner->problem;
    TrajectoryPoint point =
        bicycle_trajectory_point(&problem->mission->vehicle, &planner->start, 0);
    CorridorFix fix = corridor_locate(&problem->corridor, point.position, planner->place.s);
    CoarseState way[MAX_KNOTS];
    way[0] = (CoarseState){fix.place, point.speed, point.accel,
                           point.speed * vec_cross(fix.tangent, point.tangent)};
    if (kind == GUIDE_SEARCH || kind == GUIDE_BOLD_SEARCH) {
        spacetime_search(planner->search, problem,
                         kind == GUIDE_SEARCH ? 0 : problem->settings->search_slack, way);
    } else if (kind == GUIDE_BRAKE) {
        hold_accel(problem, -lesser(problem->limits.decel, problem->limits.grip), INFINITY, way);
    } else {
        hold_accel(problem, 0.5 * lesser(problem->limits.accel, problem->limits.grip), sprint_time,
                   way);
    }
    guide[0] = planner->start;
    for (size_t k = 1; k < problem->count; k++) {
        guide[k] = guide_point(problem->mission, &way[k], guide[k - 1].at[BICYCLE_HEADING]);
    }
}

/* Optimises along a guide, and takes the result if it is the best of this cycle. Returns whether it
 * is. */
static bool try_guide(Spacetime *planner, GuideKind kind)
{
    BicyclePoint guide[MAX_KNOTS];
    if (kind == GUIDE_LAST_PLAN) {
        guide_by_last_plan(planner, guide);
    } else {
        guide_afresh(planner, kind, guide);
    }
    BicycleMotion *offer = &planner->offer;
    offer->points[0] = planner->start;
    offer->places[0] = planner->place;
    spacetime_optimize(&planner->optimizer, &planner->problem, guide, kind != GUIDE_LAST_PLAN,
                       given_or(planner->best.cost, INFINITY), offer);
    planner->costs[kind] = offer->cost;
    bool wins =
        isnan(planner->best.cost) || (1 + switching_share) * offer->cost < planner->best.cost;
    if (wins) {
        planner->best = *offer;
    }
    return wins;
}

static bool is_in_trouble(const BicycleMotion *motion)
{
    return !(motion->hazard <= tolerated_hazard) || motion->goal_miss > tolerated_miss;
}

/* It stands, safely, and the goal's window stays open past the plan's end. Braking then offers
 * nothing, and a way on can wait for the next search. */
static bool is_waiting(const SpacetimeProblem *problem, const BicycleMotion *motion)
{
    return motion->points[0].at[BICYCLE_SPEED] < rest_speed && motion->hazard <= tolerated_hazard &&
           problem->goal.time.high > motion->times[motion->count - 1] + KNOT_STEP;
}

/* The search cannot tell what the steering allows, so a plan that stays in trouble is challenged by
 * each kind of guide in turn; after that, searches come only at their period. One challenge a cycle
 * bounds the time of a call. */
static void choose_plan(Spacetime *planner)
{
    bool has_plan = planner->best.count > 0 && isfinite(planner->best.cost);
    planner->best.cost = NAN;
    try_guide(planner, has_plan ? GUIDE_LAST_PLAN : GUIDE_SEARCH);
    planner->troubled_cycles = is_in_trouble(&planner->best) ? planner->troubled_cycles + 1 : 0;
    if (!has_plan) {
        schedule_note_search(&planner->schedule, planner->best.cost, true);
        if (!(planner->best.hazard <= tolerated_hazard)) {
            try_guide(planner, GUIDE_BRAKE);
        }
        return;
    }
    static const GuideKind kinds[] = {GUIDE_SEARCH, GUIDE_BOLD_SEARCH, GUIDE_BRAKE, GUIDE_SPRINT};
    size_t round = planner->troubled_cycles > 0 ? planner->troubled_cycles - 1 : 0;
    bool is_new_trouble = planner->troubled_cycles > 0 && round < COUNT_OF(kinds);
    if (is_new_trouble || !(planner->best.hazard <= tolerated_hazard) ||
        !schedule_is_settled(&planner->schedule, planner->best.cost)) {
        schedule_stir(&planner->schedule);
    }
    /* To the schedule, a plan in trouble has always changed. */
    double cost = planner->troubled_cycles > 0 ? INFINITY : planner->best.cost;
    if (is_new_trouble || schedule_search_is_due(&planner->schedule, cost)) {
        bool has_won = try_guide(planner, kinds[round < COUNT_OF(kinds) ? round : round % 2]);
        schedule_note_search(&planner->schedule, planner->best.cost, has_won);
    } else if (planner->troubled_cycles > 0 && !is_waiting(&planner->problem, &planner->best) &&
               !schedule_is_idle(&planner->schedule)) {
        try_guide(planner, kinds[2 + round % 2]);
    }
}

/* The optimiser may creep backwards by a hair at a stop; the trajectory stands instead. */
static void write_trajectory(const Vehicle *vehicle, const BicycleMotion *motion,
                             Trajectory *trajectory)
{
    for (size_t k = 0; k < motion->count; k++) {
        BicyclePoint knot = motion->points[k];
        if (k > 0) {
            knot.at[BICYCLE_STEER_RATE] =
                0.5 * (knot.at[BICYCLE_STEER_RATE] + motion->points[k - 1].at[BICYCLE_STEER_RATE]);
        }
        TrajectoryPoint point = bicycle_trajectory_point(vehicle, &knot, motion->times[k]);
        if (k > 0) {
            const TrajectoryPoint *last = &trajectory->points[k - 1];
            if (vec_dot(vec_sub(point.position, last->position), last->tangent) < 0) {
                point.position = last->position;
            }
        }
        if (point.speed < rest_speed && point.accel < rest_speed / KNOT_STEP) {
            point.speed = point.accel = 0;
        }
        trajectory_append(trajectory, point);
    }
}

static const char *mode_of(const Spacetime *planner)
{
    const BicycleMotion *best = &planner->best;
    const Corridor *corridor = &planner->problem.corridor;
    size_t last = best->count - 1;
    double shift = corridor_lane_near(corridor, best->places[last]) -
                   corridor_lane_near(corridor, best->places[0]);
    if (isfinite(best->impact_time)) {
        return "fallback";
    }
    if (fabs(shift) > 0.5 * corridor->road->lane_width) {
        return "change";
    }
    return best->points[last].at[BICYCLE_SPEED] <
                   planner->problem.settings->prediction.standing_speed
               ? "stop"
               : "drive";
}

/* Driving through an obstacle is briefer than braking into it, so here the cost is no guide. A plan
 * that already brakes fully is kept. */
static bool needs_emergency_stop(const Spacetime *planner)
{
    const SpacetimeProblem *problem = &planner->problem;
    const BicycleMotion *best = &planner->best;
    double decel = lesser(problem->limits.decel, problem->limits.grip);
    double speed = planner->start.at[BICYCLE_SPEED];
    return speed > rest_speed && best->points[1].at[BICYCLE_ACCEL] > -decel &&
           best->impact_time - best->times[0] < speed / decel + problem->settings->give_up_time;
}

/* A plan that uses up a least clearance, or that the optimiser was still improving, is worked on.
 */
static bool can_keep(const Spacetime *planner)
{
    const BicycleMotion *best = &planner->best;
    bool is_finished = best->has_converged && best->hazard == 0 && !is_in_trouble(best);
    return !planner->restarted && (is_finished || schedule_is_idle(&planner->schedule)) &&
           schedule_can_keep(&planner->schedule, best);
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    Spacetime *planner = self;
    const SpacetimeProblem *problem = &planner->problem;
    planner->start = starting_point(planner, seen, out);
    planner->place = seen->place;
    measure_lead(&planner->problem, &planner->start, &seen->ego);
    schedule_observe(&planner->schedule, seen);
    for (size_t i = 0; i < GUIDE_COUNT; i++) {
        planner->costs[i] = NAN;
    }
    if (can_keep(planner)) {
        return PLAN_KEPT;
    }
    spacetime_problem_update(&planner->problem, seen);
    choose_plan(planner);
    schedule_note_plan(&planner->schedule, seen);

    out->mode = mode_of(planner);
    if (needs_emergency_stop(planner)) {
        return plan_fail(out, "the cheapest plan drives into an obstacle after %.1f s",
                         planner->best.impact_time - seen->time);
    }
    write_trajectory(&problem->mission->vehicle, &planner->best, out->trajectory);
    return PLAN_NEW;
}

static const char *const cycle_columns[] = {
    "t",          "restarted",   "kept_cost",   "search_cost", "bold_search_cost",
    "brake_cost", "sprint_cost", "hazard_cost", "goal_miss",   "wanted_speed",
    "end_speed",  "end_offset",  NULL};

static void write_cycle(const void *self, const Observation *seen, RowSink *rows)
{
    const Spacetime *planner = self;
    const BicycleMotion *best = &planner->best;
    const Cell cells[] = {
        cell_number(seen->time),
        cell_number(planner->restarted),
        cell_number(planner->costs[GUIDE_LAST_PLAN]),
        cell_number(planner->costs[GUIDE_SEARCH]),
        cell_number(planner->costs[GUIDE_BOLD_SEARCH]),
        cell_number(planner->costs[GUIDE_BRAKE]),
        cell_number(planner->costs[GUIDE_SPRINT]),

        cell_number(best->hazard),
        cell_number(best->goal_miss),
        cell_number(wanted_speed_at(&planner->problem.wanted, seen->place.s).speed),
        cell_number(best->points[best->count - 1].at[BICYCLE_SPEED]),
        cell_number(best->places[best->count - 1].d),
    };
    rows->add(rows, cells, COUNT_OF(cells));
}

static const PlannerDetail details[] = {{"cycles.csv", cycle_columns, write_cycle}, {0}};

const PlannerType spacetime_planner = {
    .info =
        {.name = "spacetime",
         .summary =
             "a search over distance, offset and time, then optimisation of the whole footprint",
         .traits = FITS_CAR | NEEDS_ROAD,
         .params = spacetime_params,
         .settings_size = sizeof(SpacetimeSettings)},
    .create = create,
    .plan = plan,
    .details = details,
};
