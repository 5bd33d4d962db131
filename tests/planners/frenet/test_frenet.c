#include <string.h>

#include "planners/frenet/settings.h"
#include "support/allocations.h"
#include "support/check.h"
#include "support/drive.h"
#include "support/street.h"

/* Two lanes over y = 0..7, with the ego in the right one. */
static Drive on_road(double speed, const char *obstacles, const char *sets)
{
    return drive(text("{'duration': 30, 'road': {'lanes': 2, 'right_edge': 0}, 'ego': {'y': 1.75, "
                      "'speed': %g}, 'obstacles': [%s]}",
                      speed, obstacles),
                 NULL, text("planner=frenet %s", sets));
}

static const VehicleState *last(const Drive *run)
{
    return &run->moments[run->count - 1].ego;
}

static int lane_changes(const Drive *run)
{
    int changes = 0;
    for (size_t i = 1; i < run->count; i++) {
        changes += (run->moments[i].place.d > 3.5) != (run->moments[i - 1].place.d > 3.5);
    }
    return changes;
}

static void assert_calm(const Drive *run)
{
    cr_assert_eq(run->result.outcome, OUTCOME_SUCCESS, "%s", run->result.reason);
    cr_assert_eq(run->result.metrics[METRIC_COMFORTABLE], 1);
    cr_assert_eq(run->result.metrics[METRIC_PLAN_FAILURES], 0);
}

Test(frenet, it_drives_every_built_in_road_scene_in_comfort)
{
    static const char *const scenes[] = {
        "lane-change-moving", "lane-change-static", "overtake-platoon",  "parked-cars",
        "road-obstacles",     "single-obstacle",    "three-lane-follow", "three-lane-overtake"};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        Drive run = drive(scenes[i], NULL, "planner=frenet");
        assert_calm(&run);
    }
}

Test(frenet, it_pulls_out_from_rest_behind_a_parked_car_and_reaches_its_speed)
{
    Drive run = on_road(0, "{'x': 11.5, 'y': 1.75}", "ego.target_speed=15");
    assert_calm(&run);
    assert_near(state_speed(last(&run)), 15, 0.05);
    cr_assert_eq(lane_changes(&run), 1);
}

Test(frenet, it_follows_at_its_time_gap_and_does_not_dither_when_both_lanes_are_slow)
{
    Drive run =
        on_road(20, "{'x': 70, 'y': 1.75, 'speed': 12}, {'x': 72, 'y': 5.25, 'speed': 12}", "");
    assert_calm(&run);
    assert_near(state_speed(last(&run)), 12, 0.2);
    assert_near(70 + 12 * 30 - last(&run)->pose.position.x - 4.5, 8 + 12, 3);
    cr_assert_eq(lane_changes(&run), 0);
    cr_assert_str_eq(run.moments[run.count - 1].mode, "follow");
}

Test(frenet, it_stops_before_a_blocked_road_also_on_ice)
{
    static const char *const grounds[] = {"road.friction=0.85", "road.friction=0.2"};
    for (size_t i = 0; i < COUNT_OF(grounds); i++) {
        Drive run = on_road(18, "{'x': 180, 'y': 3.5, 'length': 1, 'width': 7}", grounds[i]);
        assert_calm(&run);
        assert_near(state_speed(last(&run)), 0, 0.05);
        assert_near(run.result.metrics[METRIC_MIN_CLEARANCE], 8, 2);
    }
}

Test(frenet, it_lets_oncoming_traffic_by_before_it_passes)
{
    Drive run = on_road(
        12, "{'x': 70, 'y': 1.75}, {'x': 150, 'y': 5.25, 'heading': '180 deg', 'speed': 14}", "");
    assert_calm(&run);
    cr_assert_gt(last(&run)->pose.position.x, 150);
}

Test(frenet, it_avoids_what_crosses_and_what_comes_from_behind)
{
    Drive run = on_road(15, "{'x': 75, 'y': -48, 'heading': '90 deg', 'speed': 10}", "");
    assert_calm(&run);
    run = on_road(15, "{'x': -50, 'y': 1.75, 'speed': 22}", "");
    assert_calm(&run);
}

Test(frenet, a_crash_that_cannot_be_avoided_is_braked_for_and_explained)
{
    Drive run = on_road(25, "{'x': 30, 'y': 3.5, 'length': 1, 'width': 7}", "");
    cr_assert_eq(run.result.outcome, OUTCOME_COLLISION);
    cr_assert_not_null(strstr(run.result.reason, "for contact"), "%s", run.result.reason);
    cr_assert_lt(state_speed(last(&run)), 19);
}

Test(frenet, it_stands_in_a_small_goal_when_the_window_opens)
{
    Drive run = drive("{'duration': 12, 'road': {'lanelets': [{'id': 'a', 'bounds': [[-20, 2, -20, "
                      "-2], [200, 2, 200, -2]]}]}, 'ego': {'speed': 12, 'heading': 0}, "
                      "'goal': {'states': [{'time': [11.5, 12], 'speed': [0, 1], 'areas': [{'x': "
                      "70, 'y': 0.5, 'radius': 1}]}]}}",
                      NULL, "planner=frenet");
    assert_calm(&run);
}

Test(frenet, plans_join_without_a_jump_and_allocate_nothing)
{
    static Street street;
    street_init(&street, "frenet", 15);
    street_bend(&street, 40, 80);
    street_add_car(&street, 70, 1.75, 4);
    street_start(&street);
    size_t allocations = allocation_count();
    int kept = 0;
    for (int i = 0; i < 120; i++) {
        PlanStatus status = street_plan(&street);
        assert_that(status != PLAN_FAILED, "%s", street.plan.reason);
        kept += status == PLAN_KEPT;
        if (status == PLAN_NEW && i > 0) {
            TrajectoryPoint was = trajectory_at_time(&street.current, street.seen.time);
            assert_near(vec_distance(street.next.points[0].position, was.position), 0, 1e-3);
            assert_near(street.next.points[0].accel, was.accel, 1e-3);
            assert_near(street.next.points[0].curvature, was.curvature, 1e-5);
        }
        street_advance(&street);
    }
    size_t allocated = allocation_count() - allocations;
    cr_assert_eq(allocated, 0);
    cr_assert_geq(kept, 80);
    street_free(&street);
}

Test(frenet, no_parameter_at_an_end_of_its_range_gives_an_unsound_plan)
{
    static Street street;
    static ParamList list;
    param_list(frenet_params, &list);
    for (size_t i = 0; i < 4 * list.count; i++) {
        const Param *param = &list.items[i / 4];
        street_init(&street, "frenet", i % 4 < 2 ? 0 : 25);
        street_bend(&street, 40, 150);
        street_add_car(&street, 90, 1.75, 5);
        street_set(&street, param->name, i % 2 == 0 ? param->min : param->max);
        street_start(&street);
        assert_that(street_plan(&street) == PLAN_FAILED || trajectory_is_sound(&street.next), "%s",
                    param->name);
        street_free(&street);
    }
}

Test(frenet, a_lower_threshold_of_discomfort_softens_the_start_from_rest)
{
    static const char *const sets[] = {"", "planner.discomfort_accel=0.5"};
    double speeds[2];
    for (size_t i = 0; i < 2; i++) {
        Drive run = on_road(0, "", text("duration=5 ego.target_speed=15 %s", sets[i]));
        speeds[i] = state_speed(last(&run));
    }
    cr_assert_lt(speeds[1], 0.8 * speeds[0]);
}
