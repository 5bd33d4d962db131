/* `frenet`: sampling in the road's frame, after Werling et al. (2010). */
#include "planners/frenet/search.h"
#include "prediction/monitor.h"

/* These only choose the name of the mode that is reported. */
static const double change_lane_share =
    0.25; /* of a lane's width, from which a shift is a change */
static const double follow_speed_share = 0.98; /* of the wanted speed, below which it follows */
static const double follow_speed_gain = 1;     /* m/s over the horizon, above which it does not */

static const double rest_speed = 0.1; /* m/s below which a measured deceleration is dropped */

typedef struct {
    FrenetCycle cycle;
    FrenetSearch search;
    GoalBox goal;
    ForecastMonitor monitor;

    /* Of the last search. */
    FrenetChoice choice;
    double time, origin;
    const char *mode;
} FrenetPlanner;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    FrenetPlanner *planner = ARENA_NEW(arena, FrenetPlanner, 1);
    if (planner == NULL || !frenet_cycle_init(&planner->cycle, settings, mission, arena) ||
        !forecast_monitor_init(&planner->monitor, &planner->cycle.settings->prediction, mission,
                               arena)) {
        return NULL;
    }
    planner->search.kernels = frenet_kernels();
    planner->goal = goal_box_of(&planner->cycle.settings->goal, mission);
    return planner;
}

static bool can_keep(const FrenetPlanner *planner, const Observation *seen)
{
    return planner->choice.status == FRENET_VALID &&
           seen->time - planner->time < planner->cycle.settings->replan_period - 1e-9 &&
           forecast_monitor_holds(&planner->monitor, seen);
}

/* The lateral distance from the plan; infinite if there is none, or it is not being followed. */
static double tracking_error(const PathStartSettings *settings, const Observation *seen,
                             const Plan *plan)
{
    if (!plan_is_followed(settings, seen, plan)) {
        return INFINITY;
    }
    TrajectoryPoint due = trajectory_at_time(plan->current, seen->time);
    return fabs(vec_cross(due.tangent, vec_sub(seen->ego.pose.position, due.position)));
}

/* While a plan is being followed, the next starts on it, so nothing jumps and no error of tracking
 * is fed back (Werling et al., section III). Otherwise it starts from the vehicle's state. */
static void begin_cycle(FrenetPlanner *planner, const Observation *seen, const Plan *plan,
                        bool is_followed)
{
    FrenetCycle *cycle = &planner->cycle;
    const Frame *frame = &cycle->mission->frame;
    double elapsed = seen->time - planner->time;
    if (is_followed) {
        RoadState state = frenet_candidate_at(&planner->choice.best, elapsed);
        double origin = planner->origin + state.longitudinal.s;
        state.longitudinal.s = 0;
        frenet_cycle_begin(cycle, seen, &planner->goal, origin, state);
    } else {
        PathStart start = path_start_at_vehicle(cycle->mission, frame, seen);
        start.accel = start.speed > rest_speed ? start.accel : greater(start.accel, 0);
        frenet_cycle_begin(cycle, seen, &planner->goal, start.s, road_state_of(frame, &start));
    }
    cycle->previous = plan->current != NULL && !plan->braking ? &planner->choice.best : NULL;
    cycle->elapsed = elapsed;
    cycle->covered = cycle->origin - planner->origin;
}

static const char *mode_of(const FrenetCycle *cycle, const FrenetChoice *choice)
{
    const FrenetCandidate *best = &choice->best;
    if (choice->status != FRENET_VALID) {
        return "fallback";
    }
    if (best->profile.maneuver == FRENET_BRAKE) {
        return "brake";
    }
    if (fabs(best->shift.offset - cycle->start.lateral.d) >
        change_lane_share * cycle->mission->road->lane_width) {
        return "change";
    }
    if (best->profile.maneuver == FRENET_ARRIVE) {
        return "arrive";
    }
    const FrenetObstacle *leader = frenet_leader_at(cycle, frenet_shift_target(&best->shift));
    Longitudinal end = profile_at(&best->profile, cycle->settings->horizon);
    bool is_held = leader != NULL && end.speed < follow_speed_share * cycle->params.wanted_speed &&
                   leader->at[FRENET_STEPS].speed < cycle->params.wanted_speed &&
                   (end.speed < cycle->start.longitudinal.speed + follow_speed_gain);
    if (best->profile.maneuver == FRENET_STOP || (is_held && leader->is_standing)) {
        return "stop";
    }
    return is_held ? "follow" : "cruise";
}

/* The least bad candidate is driven while it may yet get clear. If it does nothing but brake into
 * contact, there is no plan, and the emergency stop does that better. */
static bool needs_emergency_stop(const FrenetCycle *cycle, const FrenetChoice *choice)
{
    const FrenetReplanSettings *settings = &cycle->settings->replan;
    const FrenetProfile *profile = &choice->best.profile;
    return !isfinite(choice->cost) ||
           (choice->touches && profile->maneuver == FRENET_BRAKE &&
            cycle->start.longitudinal.speed > settings->give_up_min_speed &&
            -profile->end.accel > settings->give_up_decel_share *
                                      lesser(cycle->params.max_decel, cycle->params.grip));
}

static PlanStatus give_up(const FrenetChoice *choice, Plan *plan)
{
    const size_t *status_counts = choice->status_counts;
    return plan_fail(
        plan,
        "no candidate is safe; rejected: %zu for contact, %zu for the road's edge, %zu "
        "for friction, %zu for steering rate, %zu for curvature, %zu for drive and brakes",
        status_counts[FRENET_REJECTED_CONTACT], status_counts[FRENET_REJECTED_EDGE],
        status_counts[FRENET_REJECTED_FRICTION], status_counts[FRENET_REJECTED_STEERING],
        status_counts[FRENET_REJECTED_CURVATURE], status_counts[FRENET_REJECTED_DRIVE]);
}

/* Points are closer together over the part that will be driven. */
static void write_trajectory(const FrenetPlanner *planner, Trajectory *trajectory)
{
    const FrenetCycle *cycle = &planner->cycle;
    const int fine_points = 12;
    double reached = 0;
    for (int i = 0; i <= 2 * FRENET_STEPS; i += i < fine_points ? 1 : 2) {
        double time = 0.5 * frenet_point_time(cycle->settings, i);
        RoadState state = frenet_candidate_at(&planner->choice.best, time);
        state.longitudinal.s = reached = greater(state.longitudinal.s, reached);
        TrajectoryPoint point = road_state_point(&cycle->mission->frame, cycle->origin, state);
        point.time = planner->time + time;
        trajectory_append(trajectory, point);
    }
}

/* The usual shifts last fixed times, so on any one road few of them use all the grip. Where none
 * is valid, swerves that do are tried as well; but not on a map, where they lost more of
 * CommonRoad's problems than they won. */
static FrenetChoice choose(FrenetSearch *search, const FrenetCycle *cycle)
{
    frenet_sample_profiles(cycle, &search->profiles);
    frenet_sample_shifts(cycle, &search->shifts);
    FrenetChoice usual = frenet_search_cheapest(search, cycle);
    if (usual.status == FRENET_VALID || cycle->mission->road->map != NULL) {
        return usual;
    }
    frenet_sample_swerves(cycle, &search->shifts);
    FrenetChoice swerve = frenet_search_cheapest(search, cycle);
    FrenetChoice choice = swerve.cost < usual.cost ? swerve : usual;
    for (size_t status = 0; status < FRENET_STATUS_COUNT; status++) {
        choice.status_counts[status] = usual.status_counts[status] + swerve.status_counts[status];
    }
    return choice;
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    FrenetPlanner *planner = self;
    FrenetCycle *cycle = &planner->cycle;

    bool is_followed = tracking_error(&planner->cycle.settings->start, seen, out) <
                       cycle->settings->replan.replan_tracking_error;
    if (is_followed && can_keep(planner, seen)) {
        return PLAN_KEPT;
    }
    begin_cycle(planner, seen, out, is_followed);
    planner->choice = choose(&planner->search, cycle);
    planner->time = seen->time;
    planner->origin = cycle->origin;
    forecast_monitor_keep(&planner->monitor, seen);

    out->mode = planner->mode = mode_of(cycle, &planner->choice);
    if (needs_emergency_stop(cycle, &planner->choice)) {
        return give_up(&planner->choice, out);
    }
    write_trajectory(planner, out->trajectory);
    return PLAN_NEW;
}

static const char *const cycle_columns[] = {"t",
                                            "mode",
                                            "cost",
                                            "wanted_speed",
                                            "end_speed",
                                            "end_offset",
                                            "rejected_drive",
                                            "rejected_curvature",
                                            "rejected_steering",
                                            "rejected_friction",
                                            "rejected_edge",
                                            "rejected_contact",
                                            "valid",
                                            "unchecked",
                                            NULL};

static void write_cycle(const void *self, const Observation *seen, RowSink *rows)
{
    enum {
        LEADING = 6
    };
    const FrenetPlanner *planner = self;
    const FrenetChoice *choice = &planner->choice;
    if (planner->time != seen->time) {
        return;
    }
    Cell cells[LEADING + FRENET_STATUS_COUNT] = {
        cell_number(seen->time),
        cell_text(planner->mode),
        cell_number(isfinite(choice->cost) ? choice->cost : NAN),
        cell_number(planner->cycle.params.wanted_speed),
        cell_number(profile_at(&choice->best.profile, planner->cycle.settings->horizon).speed),
        cell_number(frenet_shift_target(&choice->best.shift)),
    };
    for (size_t status = 0; status < FRENET_STATUS_COUNT; status++) {
        cells[LEADING + status] = cell_number((double)choice->status_counts[status]);
    }
    rows->add(rows, cells, COUNT_OF(cells));
}

static const PlannerDetail details[] = {{"cycles.csv", cycle_columns, write_cycle}, {0}};

const PlannerType frenet_planner = {
    .info = {"frenet", "polynomial candidates in the road's frame, after Werling et al. (2010)",
             FITS_CAR | NEEDS_ROAD, frenet_params, sizeof(FrenetSettings), NULL},
    .create = create,
    .plan = plan,
    .details = details,
};
