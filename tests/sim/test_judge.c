#include <string.h>

#include "base/random.h"
#include "support/check.h"
#include "support/drive.h"

static const char exact[] = "planner=cruise tracker=ideal";

static Drive open_ground(double speed, const char *rest, const char *sets)
{
    return drive(text("{'duration': 10, 'ego': {'speed': %g}, %s}", speed, rest), NULL,
                 text("%s %s", exact, sets));
}

Test(judge, a_collision_ends_the_run_at_the_instant_of_contact)
{
    /* The 4.5 m cars touch when the centre has gone 50.3 - 4.5 m. */
    Drive run = open_ground(10, "'obstacles': [{'id': 'D', 'x': 50.3, 'y': 0}]", "");
    cr_assert_eq(run.result.outcome, OUTCOME_COLLISION);
    assert_near(run.result.metrics[METRIC_DURATION], 4.58, 2e-4);
    assert_near(run.moments[run.count - 1].ego.pose.position.x, 45.8, 2e-3);
    cr_assert_eq(run.result.metrics[METRIC_MIN_CLEARANCE], 0);
    cr_assert_str_eq(run.result.reason, "hit obstacle D");
}

Test(judge, a_fast_vehicle_cannot_pass_through_a_thin_or_oncoming_one_between_steps)
{
    Random random = random_stream(1, "tunnel");
    for (int i = 0; i < 50; i++) {
        double x = random_uniform(&random, 30, 90);
        double oncoming = i % 2 == 0 ? 0 : 45;
        Drive run = open_ground(45,
                                text("'obstacles': [{'x': %.17g, 'y': 0.5, 'length': 0.02, "
                                     "'width': 0.3, 'heading': '180 deg', 'speed': %g}]",
                                     x, oncoming),
                                "sim.step=0.5");
        cr_assert_eq(run.result.outcome, OUTCOME_COLLISION);
        assert_near(run.result.metrics[METRIC_DURATION], (x - 2.26) / (45 + oncoming), 1e-4);
    }
}

Test(judge, a_bullet_that_crosses_between_two_steps_is_a_collision)
{
    const char *bullet = "'obstacles': [{'x': 0, 'y': -30, 'radius': 0.05, 'heading': '90 deg', "
                         "'speed': 140}]";
    cr_assert_eq(open_ground(0, bullet, "sim.step=0.5").result.outcome, OUTCOME_COLLISION);
}

Test(judge, a_near_miss_is_no_collision_and_gives_its_clearance)
{
    Drive box = open_ground(20, "'obstacles': [{'x': 50, 'y': 1.81}]", "");
    cr_assert_eq(box.result.outcome, OUTCOME_SUCCESS);
    assert_near(box.result.metrics[METRIC_MIN_CLEARANCE], 0.01, 1e-9);
    cr_assert(isnan(box.result.metrics[METRIC_MIN_TTC]));

    Drive circle = open_ground(20, "'obstacles': [{'x': 50, 'y': -3, 'radius': 2}]", "");
    assert_near(circle.result.metrics[METRIC_MIN_CLEARANCE], 0.1, 1e-9);
}

Test(judge, the_mouth_of_a_concave_polygon_is_free)
{
    const char *pocket = "'obstacles': [{'polygon': [[10,2],[30,2],[30,-2],[10,-2],[10,-3],[31,-3],"
                         "[31,3],[10,3]]}]";
    Drive run = open_ground(2, pocket, "");
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
    assert_near(run.result.metrics[METRIC_MIN_CLEARANCE], 1.1, 1e-9);
    assert_near(run.result.metrics[METRIC_MIN_TTC], (30 - 22.25) / 2, 1e-6);
    cr_assert_eq(open_ground(3, pocket, "").result.outcome, OUTCOME_COLLISION);
}

Test(judge, a_corner_may_be_over_the_edge_by_the_tolerance_only)
{
    const char *scene =
        "{'duration': 0.05, 'road': {'lanes': 2, 'lane_width': 3.5}, 'ego': {'y': %g}}";
    const char *sets = "planner=cruise tracker=pure-pursuit";
    cr_assert_eq(drive(text(scene, 2.69), NULL, sets).result.outcome, OUTCOME_SUCCESS);
    cr_assert_eq(drive(text(scene, 2.71), NULL, sets).result.outcome, OUTCOME_OFF_ROAD);
    cr_assert_eq(drive(text(scene, -2.71), NULL, sets).result.outcome, OUTCOME_OFF_ROAD);
}

Test(judge, a_goal_is_reached_or_times_out)
{
    Drive line = open_ground(10, "'goal': {'x': 49.9}", "");
    cr_assert_eq(line.result.outcome, OUTCOME_SUCCESS);
    assert_near(line.result.metrics[METRIC_DURATION], 5, 1e-9);
    cr_assert_eq(open_ground(10, "'goal': {'x': 101}", "").result.outcome, OUTCOME_TIMEOUT);
    cr_assert_eq(open_ground(10, "'goal': {'x': -50}", "ego.heading=180deg").result.outcome,
                 OUTCOME_SUCCESS);
}

Test(judge, a_small_disc_is_not_jumped_over)
{
    Drive run = open_ground(40, "'goal': {'x': 51, 'y': 0, 'radius': 0.2}", "");
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
}

Test(judge, standing_still_is_stuck_short_of_a_goal_and_success_without_one)
{
    Drive run = open_ground(0, "'goal': {'x': 50}", "duration=1000");
    cr_assert_eq(run.result.outcome, OUTCOME_STUCK);
    assert_near(run.result.metrics[METRIC_DURATION], 10, 0.051);
    cr_assert_eq(open_ground(0, "'name': 'rest'", "duration=30").result.outcome, OUTCOME_SUCCESS);
}

Test(judge, going_round_in_circles_is_stuck)
{
    Arena arena = {0};
    Error error = {0};
    Setup setup;
    Mission mission;
    Traffic traffic;
    Judge judge;
    cr_assert(prepare("{'duration': 999, 'ego': {}, 'goal': {'x': 80, 'y': 0}}", NULL, exact,
                      &arena, &setup, &error));
    cr_assert(scenario_mission(&setup.scenario, &arena, &mission));
    cr_assert(scenario_traffic(&setup.scenario, &mission, &arena, &traffic));
    judge_start(&judge, &mission, &setup.config.sim, &traffic);

    Snapshot now = {0};
    Outcome outcome = OUTCOME_OPEN;
    for (int step = 0; outcome == OUTCOME_OPEN; step++) {
        now.time = 0.1 * step;
        now.ego.pose.position = (Vec2){10 * sin(now.time), 10 - 10 * cos(now.time)};
        state_set_heading(&now.ego, now.time);
        outcome = judge_step(&judge, &now);
    }
    cr_assert_eq(outcome, OUTCOME_STUCK);
    cr_assert(now.time > 4 * PI && now.time < 5 * PI);
    arena_free(&arena);
}

Test(judge, driving_a_road_against_its_reference_line_is_the_mirror_of_driving_with_it)
{
    const char *scene =
        "{'road': {'lanes': 2}, 'ego': {'y': %g, 'heading': '%d deg', 'speed': 15}, "
        "'goal': {'%s': %d}, 'obstacles': [{'x': %d, 'y': %g}]}";
    RunResult east = drive(text(scene, -1.75, 0, "x", 250, 100, -1.9), NULL, NULL).result;
    RunResult west = drive(text(scene, 1.75, 180, "s", -250, -100, 1.9), NULL, NULL).result;
    cr_assert_eq(east.outcome, OUTCOME_SUCCESS);
    cr_assert_gt(east.metrics[METRIC_MAX_LATERAL_OFFSET], 1.8);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        if (!isnan(east.metrics[metric])) {
            assert_near(west.metrics[metric], east.metrics[metric], 1e-4);
        }
    }
}
