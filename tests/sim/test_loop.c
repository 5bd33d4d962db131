#include <string.h>

#include "support/check.h"
#include "support/drive.h"

static size_t most_seen;

static void *create_nothing(const void *settings, const Mission *mission, Arena *arena)
{
    (void)settings;
    (void)mission;
    return arena_alloc(arena, 1, 1);
}

static PlanStatus give_up(void *self, const Observation *seen, Plan *plan)
{
    (void)self;
    most_seen = seen->obstacle_count > most_seen ? seen->obstacle_count : most_seen;
    return plan_fail(plan, "7 candidates collide");
}

static PlanStatus talk_nonsense(void *self, const Observation *seen, Plan *plan)
{
    (void)self;
    trajectory_append(plan->trajectory,
                      (TrajectoryPoint){.time = seen->time, .position = {NAN, 0}});
    return PLAN_NEW;
}

static const char *diverge(void *self, const Tracking *now, Command *command)
{
    (void)self;
    (void)now;
    command->accel = 3;
    return "the solver ran out of iterations";
}

/* Straight along x from where the vehicle takes itself to be. */
static PlanStatus start_at_the_vehicle(void *self, const Observation *seen, Plan *plan)
{
    (void)self;
    for (int i = 0; i < 4; i++) {
        Vec2 position = vec_step(seen->ego.pose.position, (Vec2){20, 0}, i);
        trajectory_append(plan->trajectory, (TrajectoryPoint){.time = seen->time + i,
                                                              .position = position,
                                                              .tangent = {1, 0},
                                                              .speed = 20});
    }
    return PLAN_NEW;
}

static const char *steer_left(void *self, const Tracking *now, Command *command)
{
    (void)self;
    (void)now;
    command->steer = 5e-4;
    return NULL;
}

static const PlannerType follower = {.create = create_nothing, .plan = start_at_the_vehicle};
static const TrackerType drifter = {.create = create_nothing, .track = steer_left};
static const PlannerType quitter = {.create = create_nothing, .plan = give_up};
static const PlannerType babbler = {.create = create_nothing, .plan = talk_nonsense};
static const TrackerType diverger = {.create = create_nothing, .track = diverge};

static RunResult run_with(Role role, const PartInfo *part, const char *sets)
{
    const char *scene = "{'duration': 5, 'road': {'lanes': 1}, 'ego': {'speed': 20}, "
                        "'obstacles': [{'x': -42, 'y': 0}, {'x': 100, 'y': 0}]}";
    Arena arena = {0};
    Error error = {0};
    Setup setup;
    RunResult result;
    cr_assert(prepare(scene, NULL, text("planner=cruise %s", sets), &arena, &setup, &error));
    setup.config.parts[role].info = part;
    cr_assert(simulate(&setup, NULL, NULL, &result));
    arena_free(&arena);
    return result;
}

static void assert_braked_hard(const RunResult *result)
{
    cr_assert_eq(result->outcome, OUTCOME_SUCCESS);
    assert_near(result->metrics[METRIC_MIN_SPEED], 0, 1e-6);
    assert_near(result->metrics[METRIC_PATH_LENGTH], 400 / (2 * 0.8 * 0.85 * 9.81), 3);
}

Test(loop, a_failed_plan_is_counted_and_explained_and_the_vehicle_brakes_with_every_tracker)
{
    for (const char *const *tracker =
             (const char *const[]){"ltv-mpc", "pure-pursuit", "ideal", NULL};
         *tracker != NULL; tracker++) {
        RunResult result = run_with(ROLE_PLANNER, &quitter.info, text("tracker=%s", *tracker));
        assert_braked_hard(&result);
        cr_assert_eq(result.metrics[METRIC_PLAN_FAILURES], 50);
        cr_assert_str_eq(result.reason, "no plan at 0 s: 7 candidates collide");
    }
}

Test(loop, emergency_braking_takes_the_share_of_the_grip_that_is_set)
{
    RunResult no_plan =
        run_with(ROLE_PLANNER, &quitter.info, "sim.emergency_grip=0.5 tracker=ideal");
    RunResult no_command = run_with(ROLE_TRACKER, &diverger.info, "sim.emergency_grip=0.5");
    assert_near(no_plan.metrics[METRIC_PATH_LENGTH], 400 / (2 * 0.5 * 0.85 * 9.81), 3);
    assert_near(no_command.metrics[METRIC_PATH_LENGTH], 400 / (2 * 0.5 * 0.85 * 9.81), 3);
}

Test(loop, a_plan_that_is_not_finite_is_a_failed_plan)
{
    RunResult result = run_with(ROLE_PLANNER, &babbler.info, "");
    assert_braked_hard(&result);
    cr_assert_not_null(strstr(result.reason, "not finite"));
}

Test(loop, a_failed_tracker_is_counted_and_brakes_rather_than_commanding_zero)
{
    RunResult result = run_with(ROLE_TRACKER, &diverger.info, "");
    assert_braked_hard(&result);
    cr_assert_eq(result.metrics[METRIC_TRACKER_FAILURES], 100);
    cr_assert_not_null(strstr(result.reason, "out of iterations"));
}

Test(loop, a_planner_sees_only_what_is_within_sensor_range)
{
    /* The nearest bumper is 39.75 m behind; the car stops about 68 m short of the other. */
    run_with(ROLE_PLANNER, &quitter.info, "sim.sensor_range=39.7");
    cr_assert_eq(most_seen, 0);
    run_with(ROLE_PLANNER, &quitter.info, "sim.sensor_range=39.8");
    cr_assert_eq(most_seen, 1);
    run_with(ROLE_PLANNER, &quitter.info, "sim.sensor_range=98");
    cr_assert_eq(most_seen, 2);
}

Test(loop, a_planner_that_gives_way_at_every_call_is_counted_by_the_offset_that_it_hides)
{
    Arena arena = {0};
    Setup setup;
    RunResult result;
    cr_assert(prepare("{'duration': 10, 'ego': {'speed': 20}}", NULL, "sim.reanchoring_shift=1",
                      &arena, &setup, &(Error){0}));
    setup.config.parts[ROLE_PLANNER].info = &follower.info;
    setup.config.parts[ROLE_TRACKER].info = &drifter.info;
    cr_assert(simulate(&setup, NULL, NULL, &result));
    arena_free(&arena);
    cr_assert_gt(result.metrics[METRIC_MAX_LATERAL_OFFSET], 3);
    cr_assert_lt(result.metrics[METRIC_MAX_LATERAL_ERROR], 0.1);
    assert_near(result.metrics[METRIC_REANCHORINGS],
                result.metrics[METRIC_MAX_LATERAL_OFFSET] - 0.5, 0.7);
}

Test(loop, a_vehicle_that_keeps_to_its_plans_has_no_reanchoring)
{
    cr_assert_eq(drive("parked-cars", NULL, NULL).result.metrics[METRIC_REANCHORINGS], 0);
}

Test(loop, a_planner_is_given_the_noisy_state_of_the_ego)
{
    RunResult exact = run_with(ROLE_PLANNER, &follower.info, "tracker=ideal");
    RunResult noisy =
        run_with(ROLE_PLANNER, &follower.info, "tracker=ideal sim.ego_position_noise=0.02");
    assert_near(exact.metrics[METRIC_MAX_LATERAL_OFFSET], 0, 1e-9);
    cr_assert_gt(noisy.metrics[METRIC_MAX_LATERAL_OFFSET], 0.02);
}

Test(loop, the_same_seed_gives_the_same_result)
{
    RunResult first = drive("overtake-platoon", "lu", "seed=5").result;
    drive("parked-cars", "lu", "seed=6");
    RunResult again = drive("overtake-platoon", "lu", "seed=5").result;
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        cr_assert(first.metrics[metric] == again.metrics[metric] || isnan(first.metrics[metric]));
    }
}

/* Brakes at 2 m/s2, by one command that is then kept. */
static PlanStatus brake_by_command(void *self, const Observation *seen, Plan *plan)
{
    (void)self;
    plan->command = (Command){.accel = seen->time == 0 ? -2 : 99};
    return seen->time == 0 ? PLAN_COMMAND : PLAN_KEPT;
}

Test(loop, a_command_bypasses_every_tracker_and_leaves_no_error_from_a_plan)
{
    static const PlannerType commander = {.create = create_nothing, .plan = brake_by_command};
    for (const char *const *tracker = (const char *const[]){"ideal", "pure-pursuit", NULL};
         *tracker != NULL; tracker++) {
        RunResult result = run_with(ROLE_PLANNER, &commander.info, text("tracker=%s", *tracker));
        cr_assert_eq(result.outcome, OUTCOME_SUCCESS, "%s", result.reason);
        assert_near(result.metrics[METRIC_MIN_SPEED], 20 - 2 * 5, 0.5);
        cr_assert(isnan(result.metrics[METRIC_MAX_LATERAL_ERROR]));
        cr_assert_eq(result.metrics[METRIC_PLAN_FAILURES], 0);
    }
}
