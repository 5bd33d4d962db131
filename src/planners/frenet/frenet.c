/* `frenet`: sampling in the road's frame, after Werling et al. (2010). */
#include "planners/common/forecast.h"
#include "planners/frenet/search.h"

static const Param params[] = {
    PARAM_REAL(FrenetSettings, horizon, UNIT_S, 5, 3, 10, CHOSEN,
               "how far ahead a candidate is checked"),
    PARAM_REAL(FrenetSettings, replan_period, UNIT_S, 0.5, 0, 1, CHOSEN,
               "longest that a plan is kept while everything moves as expected"),
    PARAM_REAL(FrenetSettings, low_speed, UNIT_MPS, 4, 0.5, 100, CHOSEN,
               "a candidate that is ever slower than this moves sideways by distance, not by time"),
    PARAM_REAL(FrenetSettings, bend_accel, UNIT_MPS2, 2.5, 0.1, 20, CHOSEN,
               "lateral acceleration at which the road's bends are taken"),
    PARAM_REAL(FrenetSettings, grip_share, UNIT_NONE, 0.85, 0.1, 1, CHOSEN,
               "share of the road's friction that a candidate may use"),
    PARAM_REAL(FrenetSettings, standstill_gap, UNIT_M, 8, 0.5, 50, CHOSEN,
               "gap kept behind a standing obstacle, which leaves room to pull out"),
    PARAM_REAL(FrenetSettings, time_headway, UNIT_S, 1, 0, 5, CHOSEN,
               "time gap kept behind a leader, on top of the standstill gap"),
    PARAM_REAL(FrenetSettings, min_clearance, UNIT_M, 0.2, 0, 3, CHOSEN,
               "gap between footprints below which a path does not count as clear"),
    PARAM_REAL(FrenetSettings, comfort_clearance, UNIT_M, 0.9, 0.05, 5, CHOSEN,
               "gap between footprints below which nearness has a cost"),
    PARAM_REAL(FrenetSettings, jerk_weight, UNIT_NONE, 0.15, 0, 100, CHOSEN,
               "cost per second of the squared jerk, along and across the road"),
    PARAM_REAL(FrenetSettings, accel_weight, UNIT_NONE, 0.4, 0, 100, CHOSEN,
               "the same, of the squared acceleration"),
    PARAM_REAL(FrenetSettings, progress_weight, UNIT_NONE, 0.7, 0.01, 100, CHOSEN,
               "cost per second of each m/s off the wanted speed"),
    PARAM_REAL(FrenetSettings, overtake_weight, UNIT_NONE, 40, 0, 300, CHOSEN,
               "cost of ending in a lane that is blocked further on"),
    PARAM_GROUP(FrenetSettings, start, path_start_params),
    PARAM_END,
};

static const double max_tracking_error = 0.25; /* m */

typedef struct {
    Cycle cycle;
    Search search;
    Arrival goal;
    Watch watch;

    /* Of the last search. */
    Choice choice;
    double time, origin;
    const char *mode;
} FrenetPlanner;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    FrenetPlanner *planner = ARENA_NEW(arena, FrenetPlanner, 1);
    if (planner == NULL || !cycle_init(&planner->cycle, settings, mission, arena) ||
        !watch_init(&planner->watch, mission, arena)) {
        return NULL;
    }
    planner->search.kernels = frenet_kernels();
    planner->goal = arrival_of(mission);
    return planner;
}

static bool can_keep(const FrenetPlanner *planner, const Observation *seen)
{
    return planner->choice.fate == FATE_VALID &&
           seen->time - planner->time < planner->cycle.settings->replan_period - 1e-9 &&
           !watch_is_surprised(&planner->watch, seen);
}

/* How far the vehicle is beside the plan; infinite if it has none, or has lost its schedule. */
static double tracking_error(const PathStartSettings *settings, const Observation *seen,
                             const Plan *plan)
{
    if (!plan_is_followed(settings, seen, plan)) {
        return INFINITY;
    }
    TrajectoryPoint due = trajectory_at_time(plan->current, seen->time);
    return fabs(vec_cross(due.tangent, vec_sub(seen->ego.pose.position, due.position)));
}

/* A plan that is being followed is joined in its own terms, so nothing jumps and no error of
 * tracking is fed back (Werling et al., section III). Otherwise the vehicle's state is the start.
 */
static void begin_cycle(FrenetPlanner *planner, const Observation *seen, const Plan *plan,
                        bool is_followed)
{
    Cycle *cycle = &planner->cycle;
    const Frame *frame = &cycle->mission->frame;
    double elapsed = seen->time - planner->time;
    if (is_followed) {
        RoadState state = candidate_at(&planner->choice.best, elapsed);
        double origin = planner->origin + state.travel.s;
        state.travel.s = 0;
        cycle_begin(cycle, seen, &planner->goal, origin, state);
    } else {
        PathStart start = path_start_at_vehicle(cycle->mission, frame, seen);
        start.accel = start.speed > 0.1 ? start.accel : greater(start.accel, 0);
        cycle_begin(cycle, seen, &planner->goal, start.s, road_state_of(frame, &start));
    }
    cycle->previous = plan->current != NULL && !plan->braking ? &planner->choice.best : NULL;
    cycle->elapsed = elapsed;
    cycle->covered = cycle->origin - planner->origin;
}

static const char *mode_of(const Cycle *cycle, const Choice *choice)
{
    const Candidate *best = &choice->best;
    if (choice->fate != FATE_VALID) {
        return "fallback";
    }
    if (best->profile.intent == INTENT_BRAKE) {
        return "brake";
    }
    if (fabs(best->shift.offset - cycle->start.lateral.d) >
        0.25 * cycle->mission->road->lane_width) {
        return "change";
    }
    if (best->profile.intent == INTENT_ARRIVE) {
        return "arrive";
    }
    const Course *leader = leader_at(cycle, shift_target(&best->shift));
    Travel end = profile_at(&best->profile, cycle->settings->horizon);
    bool is_held = leader != NULL && end.speed < 0.98 * cycle->rules.wanted_speed &&
                   leader->at[STEPS].speed < cycle->rules.wanted_speed &&
                   (end.speed < cycle->start.travel.speed + 1);
    if (best->profile.intent == INTENT_STOP || (is_held && leader->is_standing)) {
        return "stop";
    }
    return is_held ? "follow" : "cruise";
}

/* The least bad candidate is driven while it may yet get clear. If it does nothing but brake into
 * contact, there is no plan, and the emergency stop does that better. */
static bool is_hopeless(const Cycle *cycle, const Choice *choice)
{
    const Profile *profile = &choice->best.profile;
    return !isfinite(choice->cost) ||
           (choice->touches && profile->intent == INTENT_BRAKE && cycle->start.travel.speed > 1 &&
            -profile->end.accel > 0.9 * lesser(cycle->rules.max_decel, cycle->rules.grip));
}

static PlanStatus give_up(const Choice *choice, Plan *plan)
{
    const size_t *fates = choice->fates;
    return plan_fail(
        plan,
        "no candidate is safe; rejected: %zu for contact, %zu for the road's edge, %zu "
        "for friction, %zu for steering rate, %zu for curvature, %zu for drive and brakes",
        fates[FATE_CONTACT], fates[FATE_EDGE], fates[FATE_FRICTION], fates[FATE_STEERING],
        fates[FATE_CURVATURE], fates[FATE_DRIVE]);
}

/* Points are closer together over the part that will be driven. */
static void write_trajectory(const FrenetPlanner *planner, Trajectory *trajectory)
{
    const Cycle *cycle = &planner->cycle;
    const int fine_points = 12;
    double reached = 0;
    for (int i = 0; i <= 2 * STEPS; i += i < fine_points ? 1 : 2) {
        double time = 0.5 * point_time(cycle->settings, i);
        RoadState state = candidate_at(&planner->choice.best, time);
        state.travel.s = reached = greater(state.travel.s, reached);
        TrajectoryPoint point = road_state_point(&cycle->mission->frame, cycle->origin, state);
        point.time = planner->time + time;
        trajectory_append(trajectory, point);
    }
}

static PlanStatus plan(void *self, const Observation *seen, Plan *out)
{
    FrenetPlanner *planner = self;
    Cycle *cycle = &planner->cycle;

    prediction_observe(&cycle->prediction, seen);
    bool is_followed =
        tracking_error(&planner->cycle.settings->start, seen, out) < max_tracking_error;
    if (is_followed && can_keep(planner, seen)) {
        return PLAN_KEPT;
    }
    begin_cycle(planner, seen, out, is_followed);
    sample_profiles(cycle, &planner->search.profiles);
    sample_shifts(cycle, &planner->search.shifts);
    planner->choice = search_cheapest(&planner->search, cycle);
    planner->time = seen->time;
    planner->origin = cycle->origin;
    watch_remember(&planner->watch, seen);

    out->mode = planner->mode = mode_of(cycle, &planner->choice);
    if (is_hopeless(cycle, &planner->choice)) {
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
    const Choice *choice = &planner->choice;
    if (planner->time != seen->time) {
        return;
    }
    Cell cells[LEADING + FATE_COUNT] = {
        cell_number(seen->time),
        cell_text(planner->mode),
        cell_number(isfinite(choice->cost) ? choice->cost : NAN),
        cell_number(planner->cycle.rules.wanted_speed),
        cell_number(profile_at(&choice->best.profile, planner->cycle.settings->horizon).speed),
        cell_number(shift_target(&choice->best.shift)),
    };
    for (size_t fate = 0; fate < FATE_COUNT; fate++) {
        cells[LEADING + fate] = cell_number((double)choice->fates[fate]);
    }
    rows->add(rows, cells, COUNT_OF(cells));
}

static const PlannerDetail details[] = {{"cycles.csv", cycle_columns, write_cycle}, {0}};

const PlannerType frenet_planner = {
    .info = {"frenet", "polynomial candidates in the road's frame, after Werling et al. (2010)",
             FITS_CAR | NEEDS_ROAD, params, sizeof(FrenetSettings), NULL},
    .create = create,
    .plan = plan,
    .details = details,
};
