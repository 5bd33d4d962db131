#include "sim/commonroad_check.h"

#include "base/text.h"
#include "road/lanelet_cover.h"
#include "traffic/foresight.h"

const char *const solution_fault_names[] = {"none",       "changed",         "start",
                                            "off_road",   "collision",       "goal",
                                            "infeasible", "missing_problem", NULL};

/* How far a first state may be from the problem's: in m, rad and rad/s; and in m/s. */
static const double start_tolerance = 0.1;
static const double start_speed_tolerance = 2;

/* In m. Maps leave slivers between neighbouring lanelets, and round their points. */
static const double seam_width = 0.184;
static const double edge_rounding = 0.002;

/* Checkers that draw a disc as a polygon of 64 sides lose its rim. */
static const double disc_share = 0.9987;

SolutionModel solution_model(const Config *config)
{
    bool slips = config_model(config)->tyres_slip && config_tracker(config)->place == NULL;
    return slips ? SOLUTION_ST : SOLUTION_KS;
}

bool solution_is_on_road(const Scenario *scenario, const Box *footprint)
{
    return lanelet_map_covers(scenario->road->map, footprint, seam_width, edge_rounding);
}

static bool touches_any(const Obstacle *obstacles, size_t count, double time, const Box *footprint)
{
    for (size_t i = 0; i < count; i++) {
        ObstacleState state = script_state(&obstacles[i], time, obstacles[i].heading);
        if (!state.absent && shape_gap(&obstacles[i].shape, state.pose, footprint) <= 0) {
            return true;
        }
    }
    return false;
}

static bool touches_second_reading(const Scenario *scenario, double time, const Box *footprint)
{
    const CommonRoadOrigin *origin = &scenario->commonroad;
    return touches_any(origin->second_reading, origin->second_reading_count, time, footprint);
}

bool solution_starts_in_contact(const Scenario *scenario, const Box *footprint)
{
    return scenario->commonroad.starts_in_contact ||
           touches_any(scenario->obstacles, scenario->obstacle_count, 0, footprint) ||
           touches_second_reading(scenario, 0, footprint);
}

bool solution_has_every_problem(const Setup *setup)
{
    const CommonRoadOrigin *first = &setup->scenario.commonroad;
    int count = 1;
    for (size_t i = 0; i < setup->other_problem_count; i++) {
        const CommonRoadOrigin *other = &setup->other_problems[i].scenario.commonroad;
        bool counts = other->checksum != NULL && text_same(other->benchmark, first->benchmark) &&
                      !text_same(other->problem, first->problem);
        for (size_t k = 0; counts && k < i; k++) {
            const char *earlier = setup->other_problems[k].scenario.commonroad.problem;
            counts = earlier == NULL || !text_same(other->problem, earlier);
        }
        count += counts;
    }
    return count >= first->problem_count;
}

static void note_fault(SolutionCheck *check, SolutionFault fault)
{
    if (check->fault == SOLUTION_VALID || fault < check->fault) {
        check->fault = fault;
    }
}

void solution_check_start(SolutionCheck *check, const Setup *setup)
{
    const CommonRoadOrigin *origin = &setup->scenario.commonroad;
    *check = (SolutionCheck){.scenario = &setup->scenario,
                             .model = solution_model(&setup->config),
                             .applies = origin->benchmark != NULL && origin->checksum != NULL,
                             .time_before = NAN};
    if (origin->is_changed || !has_solution(&setup->scenario)) {
        note_fault(check, SOLUTION_CHANGED);
    }
    if (origin->starts_in_contact) {
        note_fault(check, SOLUTION_COLLISION);
    }
    if (check->applies && !solution_has_every_problem(setup)) {
        note_fault(check, SOLUTION_MISSING_PROBLEM);
    }
}

/* What the file does not give is NAN, and asks for nothing. */
static bool is_at_start(const SolutionCheck *check, const SolutionState *state)
{
    const EgoStart *ego = &check->scenario->ego;
    const CommonRoadOrigin *origin = &check->scenario->commonroad;
    double off = greater(greater(fabs(state->x - ego->x), fabs(state->y - ego->y)),
                         fabs(state->heading - ego->heading));
    bool turns_otherwise = fabs(state->yaw_rate - origin->yaw_rate) > start_tolerance ||
                           fabs(state->slip - origin->slip_angle) > start_tolerance;
    return off <= start_tolerance && fabs(state->speed - ego->speed) <= start_speed_tolerance &&
           !(check->model == SOLUTION_ST && turns_otherwise);
}

static bool is_well_inside(const GoalState *goal, Vec2 position)
{
    for (const GoalArea *area = goal->areas; area < goal->areas + goal->area_count; area++) {
        GoalArea inner = *area;
        inner.radius *= disc_share;
        if (goal_state_covers(&(GoalState){.areas = &inner, .area_count = 1}, position)) {
            return true;
        }
    }
    return goal->area_count == 0;
}

static bool meets_goal(const Goal *goal, double time, const SolutionState *at)
{
    Vec2 position = {at->x, at->y};
    for (const GoalState *state = goal->states; state < goal->states + goal->state_count; state++) {
        if (at->speed >= state->speed.low && at->speed <= state->speed.high &&
            goal_state_is_met(state, time, position, at->heading, at->speed) &&
            is_well_inside(state, position)) {
            return true;
        }
    }
    return false;
}

static void check_state(SolutionCheck *check, const VehicleState *ego)
{
    const Scenario *scenario = check->scenario;
    const Goal *goal = scenario->goal.full;
    const SolutionState state = solution_state(check->model, ego);
    const Box box = vehicle_footprint(&scenario->vehicle, ego->pose);
    const double time = (double)check->states * goal->time_step;
    if (check->states == 0 && !is_at_start(check, &state)) {
        note_fault(check, SOLUTION_START);
    } else if (!solution_is_on_road(scenario, &box)) {
        note_fault(check, SOLUTION_OFF_ROAD);
    } else if (touches_second_reading(scenario, time, &box)) {
        note_fault(check, SOLUTION_COLLISION);
    } else if (check->states > 0 && check->fault != SOLUTION_INFEASIBLE &&
               !solution_step_is_feasible(check->model, &check->last, &state, goal->time_step)) {
        note_fault(check, SOLUTION_INFEASIBLE);
    }
    check->has_met_goal |= meets_goal(goal, time, &state);
    check->last = state;
    check->states++;
}

static VehicleState state_between(const VehicleState *from, const VehicleState *to, double share)
{
    VehicleState between = {
        .pose.position = vec_lerp(from->pose.position, to->pose.position, share),
        .velocity = vec_lerp(from->velocity, to->velocity, share),
        .yaw_rate = lerp(from->yaw_rate, to->yaw_rate, share),
        .steer = lerp(from->steer, to->steer, share),
    };
    state_set_heading(&between, lerp(from->heading, to->heading, share));
    return between;
}

static bool is_open(const SolutionCheck *check)
{
    return check->applies && (check->fault == SOLUTION_VALID || check->fault > SOLUTION_COLLISION);
}

void solution_check_add(SolutionCheck *check, const Snapshot *now)
{
    if (!is_open(check)) {
        return;
    }
    const double step = check->scenario->goal.full->time_step;
    const double rounding = 1e-4 * step;
    const double end = lesser(now->time, check->scenario->duration + step) + rounding;
    while (is_open(check) && (double)check->states * step <= end) {
        double time = (double)check->states * step;
        if (time >= now->time - rounding) {
            check_state(check, &now->ego);
        } else if (isnan(check->time_before)) {
            note_fault(check, SOLUTION_START);
        } else {
            double share = (time - check->time_before) / (now->time - check->time_before);
            VehicleState between = state_between(&check->ego_before, &now->ego, share);
            check_state(check, &between);
        }
    }
    check->time_before = now->time;
    check->ego_before = now->ego;
}

bool solution_check_join(double metrics[METRIC_COUNT], double other_fault)
{
    bool is_first = metrics[METRIC_COMMONROAD_VALID] == 1 && other_fault > SOLUTION_VALID &&
                    other_fault != SOLUTION_MISSING_PROBLEM;
    if (is_first) {
        metrics[METRIC_COMMONROAD_VALID] = 0;
        metrics[METRIC_COMMONROAD_FAULT] = other_fault;
    }
    return is_first;
}

void solution_check_finish(SolutionCheck *check, Outcome outcome, double metrics[METRIC_COUNT])
{
    if (outcome == OUTCOME_COLLISION || outcome == OUTCOME_OFF_ROAD) {
        note_fault(check, outcome == OUTCOME_COLLISION ? SOLUTION_COLLISION : SOLUTION_OFF_ROAD);
    }
    if (!check->has_met_goal || check->states < 2 || outcome == OUTCOME_ERROR) {
        note_fault(check, SOLUTION_GOAL);
    }
    metrics[METRIC_COMMONROAD_VALID] =
        check->applies ? (double)(check->fault == SOLUTION_VALID) : NAN;
    metrics[METRIC_COMMONROAD_FAULT] = check->applies ? (double)check->fault : NAN;
}
