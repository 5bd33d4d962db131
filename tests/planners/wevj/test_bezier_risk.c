#include <string.h>

#include "studies/generate/generate.h"
#include "support/check.h"
#include "support/drive.h"

/* Lanes of 4 m from y = 0, so with centres at 2, 6 and 10. */
static Drive on_road(int lanes, const char *ego, const char *obstacles, const char *sets)
{
    return drive(text("{'format': 1, 'name': 'test', 'duration': 25, 'road': {'lanes': %d, "
                      "'lane_width': 4, 'right_edge': 0}, 'ego': {'x': 0, %s}, 'obstacles': [%s]}",
                      lanes, ego, obstacles),
                 "wevj", sets);
}

static const Snapshot *last_of(const Drive *run)
{
    return &run->moments[run->count - 1];
}

static void assert_ends_in(const Drive *run, double y, double speed)
{
    cr_assert(run->result.metrics[METRIC_SUCCESS] == 1, "%s", run->result.reason);
    cr_assert(run->result.metrics[METRIC_PLAN_FAILURES] == 0, "%s", run->result.reason);
    assert_near(last_of(run)->ego.pose.position.y, y, 0.05);
    assert_near(last_of(run)->ego.velocity.x, speed, 0.1);
}

static size_t steps_changing(const Drive *run)
{
    size_t steps = 0;
    for (const Snapshot *now = run->moments; now <= last_of(run); now++) {
        steps += now->mode != NULL && strcmp(now->mode, "change") == 0;
    }
    return steps;
}

Test(wevj, the_aggressive_style_is_shorter_and_turns_harder_in_both_scenes)
{
    const char *scenes[] = {"lane-change-static", "lane-change-moving"};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        Drive normal = drive(scenes[i], "wevj-normal", NULL);
        size_t normal_steps = steps_changing(&normal);
        Drive brisk = drive(scenes[i], "wevj-aggressive", NULL);
        assert_ends_in(&brisk, 6, 60 / 3.6);
        cr_assert(normal.result.metrics[METRIC_SUCCESS] == 1);
        cr_assert_lt(steps_changing(&brisk), normal_steps);
        cr_assert_gt(brisk.result.metrics[METRIC_MAX_HEADING],
                     normal.result.metrics[METRIC_MAX_HEADING]);
    }
}

Test(wevj, it_passes_on_the_left_unless_the_right_is_clearer)
{
    Drive run = on_road(3, "'y': 6, 'speed': 15", "{'x': 70, 'y': 6}", NULL);
    assert_ends_in(&run, 10, 15);
    run = on_road(3, "'y': 6, 'speed': 15", "{'x': 70, 'y': 6}, {'x': 90, 'y': 10}", NULL);
    assert_ends_in(&run, 2, 15);
}

Test(wevj, it_crosses_two_lanes_to_the_only_gap)
{
    Drive run = on_road(3, "'y': 2, 'speed': 15", "{'x': 90, 'y': 2}, {'x': 90, 'y': 6}", NULL);
    assert_ends_in(&run, 10, 15);
}

Test(wevj, it_changes_again_when_the_new_lane_is_blocked)
{
    Drive run = on_road(2, "'y': 2, 'speed': 15", "{'x': 60, 'y': 2}, {'x': 160, 'y': 6}", NULL);
    assert_ends_in(&run, 2, 15);
}

Test(wevj, it_returns_to_its_lane_if_asked)
{
    Drive run = drive("lane-change-static", "wevj", "planner.return_to_lane=true goal.x=200");
    assert_ends_in(&run, 2, 60 / 3.6);
}

Test(wevj, it_lets_a_car_alongside_or_a_fast_one_behind_go_first)
{
    const struct {
        double x, speed;
    } others[] = {{0, 15}, {-30, 24}};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        Drive run = on_road(
            2, "'y': 2, 'speed': 15",
            text("{'x': 80, 'y': 2}, {'x': %g, 'y': 6, 'speed': %g}", others[i].x, others[i].speed),
            NULL);
        assert_ends_in(&run, 6, 15);
        for (const Snapshot *now = run.moments; now <= last_of(&run); now++) {
            double lead = others[i].x + others[i].speed * now->time - now->ego.pose.position.x;
            assert_that(now->ego.pose.position.y < 4 || lead > 4.5, "cut in at %g s", now->time);
        }
    }
}

Test(wevj, it_pulls_out_from_rest_behind_a_parked_car)
{
    Drive run = on_road(2, "'y': 2, 'speed': 0, 'target_speed': 12", "{'x': 13, 'y': 2}", NULL);
    assert_ends_in(&run, 6, 12);
}

Test(wevj, it_gives_way_to_a_faster_follower_unless_told_not_to)
{
    const char *follower = "{'x': -60, 'y': 6, 'speed': 20}";
    Drive run = on_road(2, "'y': 6, 'speed': 15", follower, NULL);
    assert_ends_in(&run, 2, 15);
    run = on_road(2, "'y': 6, 'speed': 15", follower, "planner.give_way=false");
    cr_assert_eq(run.result.outcome, OUTCOME_COLLISION);
}

Test(wevj, it_does_not_stop_in_the_way_of_an_oncoming_car_that_appears_during_a_pass)
{
    for (int x = 190; x <= 290; x += 20) {
        Drive run = on_road(
            2, "'y': 2, 'speed': 10",
            text("{'x': 55, 'y': 2}, {'x': %d, 'y': 6, 'heading': '180 deg', 'speed': 10}", x),
            NULL);
        cr_assert(run.result.metrics[METRIC_MIN_CLEARANCE] > 0.4, "from %d m", x);
        cr_assert(run.result.metrics[METRIC_PLAN_FAILURES] == 0, "%s", run.result.reason);
    }
}

Test(wevj, it_stops_in_its_lane_before_a_blocked_road)
{
    Drive run = on_road(2, "'y': 2, 'speed': 15", "{'x': 90, 'y': 2}, {'x': 90, 'y': 6}", NULL);
    assert_ends_in(&run, 2, 0);
    cr_assert_str_eq(last_of(&run)->mode, "stop");
}

Test(wevj, it_swerves_inside_the_safe_distance_when_braking_is_too_late)
{
    Drive run = on_road(2, "'y': 2, 'speed': 30", "{'x': 55, 'y': 2}", NULL);
    assert_ends_in(&run, 6, 30);
}

Test(wevj, a_failure_counts_why_the_curves_were_turned_down)
{
    Drive run = on_road(2, "'y': 2, 'speed': 30", "{'x': 45, 'y': 2}, {'x': 45, 'y': 6}",
                        "planner.collision_points=false");
    cr_assert_gt(run.result.metrics[METRIC_PLAN_FAILURES], 0);
    cr_assert_not_null(strstr(run.result.reason, " colliding"), "%s", run.result.reason);
    cr_assert_null(strstr(run.result.reason, " 0 colliding"), "%s", run.result.reason);
}

Test(wevj, each_stage_can_be_switched_off_and_that_changes_the_curve)
{
    const char *stages[] = {"keep_safe_distance", "risk_filter", "road_risk", "obstacle_risk"};
    double usual = drive("lane-change-static", "wevj", NULL).result.metrics[METRIC_MAX_HEADING];
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        Drive run = drive("lane-change-static", "wevj", text("planner.%s=false", stages[i]));
        assert_ends_in(&run, 6, 60 / 3.6);
        cr_assert_neq(run.result.metrics[METRIC_MAX_HEADING], usual, "%s", stages[i]);
    }
}

Test(wevj, generated_scenes_are_solved_in_both_styles)
{
    for (size_t i = 0; i < 60; i++) {
        Arena arena = {0};
        Error error = {0};
        const char *scene =
            generate_scene(i < 40 ? "parked" : "three-lane", 3, i, &arena, NULL, &error);
        cr_assert_not_null(scene);
        RunResult result = drive(scene, i % 2 ? "wevj-aggressive" : "wevj-normal", NULL).result;
        assert_that(result.metrics[METRIC_SUCCESS] == 1, "scene %zu: %s", i, result.reason);
        arena_free(&arena);
    }
}

Test(wevj, either_end_of_every_range_gives_a_finite_run)
{
    ParamList list;
    size_t at = 0;
    while (strcmp(planner_registry[at]->name, "bezier-risk") != 0) {
        at++;
    }
    param_list(planner_registry[at]->params, &list);
    for (size_t i = 0; i < 2 * list.count; i++) {
        const Param *param = &list.items[i / 2];
        if (param->type == TYPE_REAL || param->type == TYPE_INT) {
            const char *set =
                text("planner.%s=%.17g", param->name, i % 2 ? param->max : param->min);
            RunResult result = drive("lane-change-static", "wevj", set).result;
            assert_that(result.outcome != OUTCOME_ERROR &&
                            isfinite(result.metrics[METRIC_MAX_LAT_ACCEL]),
                        "%s", set);
        }
    }
}
