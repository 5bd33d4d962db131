#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "support/check.h"
#include "support/drive.h"

static ObstacleState state_at(const char *road, const char *obstacle, double time)
{
    Arena arena = {0};
    Error error = {0};
    Setup setup;
    Mission mission;
    Traffic traffic;
    const char *scene = text("{%s 'ego': {'x': -50}, 'obstacles': [%s]}", road, obstacle);
    assert_that(prepare(scene, NULL, NULL, &arena, &setup, &error), "%s", error.message);
    cr_assert(scenario_mission(&setup.scenario, &arena, &mission));
    cr_assert(scenario_traffic(&setup.scenario, &mission, &arena, &traffic));
    for (int step = 1; step <= 100; step++) {
        traffic_advance(&traffic, ego_motion(&mission.start), time * step / 100);
    }
    ObstacleState state = traffic.states[0];
    arena_free(&arena);
    return state;
}

Test(traffic, braking_ends_at_rest_and_speeding_up_at_the_target)
{
    ObstacleState stopped = state_at("", "{'x': 0, 'y': 0, 'speed': 10, 'accel': -2}", 9);
    assert_near(stopped.pose.position.x, 25, 1e-9);
    cr_assert_eq(stopped.speed, 0);
    cr_assert_eq(stopped.accel, 0);

    ObstacleState fast = state_at("", "{'x': 0, 'y': 0, 'accel': 2, 'target_speed': 10}", 9);
    assert_near(fast.pose.position.x, 25 + 40, 1e-9);
    assert_near(fast.speed, 10, 1e-9);
}

Test(traffic, turning_while_accelerating_matches_a_fine_integration)
{
    Random random = random_stream(2, "spiral");
    for (int i = 0; i < 40; i++) {
        double heading = random_uniform(&random, -4, 4);
        double speed = random_uniform(&random, 1, 15);
        double accel = random_uniform(&random, -3, 2);
        double rate = random_uniform(&random, -1, 1) * (i % 4 == 0 ? 1e-5 : 1);
        ObstacleState state = state_at("",
                                       text("{'x': 0, 'y': 0, 'heading': %.17g, 'speed': %.17g, "
                                            "'accel': %.17g, 'yaw_rate': %.17g}",
                                            heading, speed, accel, rate),
                                       6);
        Vec2 position = {0, 0};
        for (int k = 0; k < 6000; k++) {
            double time = (k + 0.5) * 1e-3;
            position = vec_step(position, vec_from_angle(heading + rate * time),
                                1e-3 * fmax(speed + accel * time, 0));
        }
        assert_near(vec_distance(state.pose.position, position), 0, 1e-4);
    }
}

Test(traffic, waypoints_are_joined_by_straight_lines_and_the_last_leg_goes_on)
{
    const char *walker = "{'x': 0, 'y': 0, 'waypoints': [[2, 10, 0], {'t': 4, 'x': 10, 'y': 6}]}";
    assert_near(state_at("", walker, 1).pose.position.x, 5, 1e-9);
    ObstacleState turned = state_at("", walker, 3);
    assert_near(turned.pose.position.y, 3, 1e-9);
    assert_near(turned.heading, PI / 2, 1e-9);
    assert_near(turned.speed, 3, 1e-9);
    assert_near(state_at("", walker, 6).pose.position.y, 12, 1e-9);
}

Test(traffic, a_last_waypoint_with_speed_zero_is_where_it_stays)
{
    const char *walker = "{'waypoints': [[0, 1, 1], {'t': 4, 'x': 9, 'y': 1, 'speed': 0}]}";
    assert_near(state_at("", walker, 2).speed, 2, 1e-9);
    assert_near(state_at("", walker, 9).pose.position.x, 9, 1e-9);
}

Test(traffic, headings_between_waypoints_turn_the_short_way_round)
{
    const char *walker = "{'waypoints': [[0, 0, 0, 3.1], [2, -9, 0, -3.1]]}";
    assert_near(state_at("", walker, 1).heading, PI, 1e-9);
}

Test(traffic, a_polygon_is_placed_and_turned_by_its_obstacles_pose)
{
    const char *wedge =
        "{'x': 10, 'y': 5, 'heading': '90 deg', 'polygon': [[0, 0], [4, 0], [4, 2]]}";
    ObstacleState state = state_at("", wedge, 1);
    assert_near(state.pose.position.x, 9, 1e-9);
    assert_near(state.pose.position.y, 7, 1e-9);
}

Test(traffic, a_lane_rider_follows_a_bend_at_its_own_speed)
{
    char points[4096] = "";
    for (int i = -10; i <= 30; i++) {
        snprintf(points + strlen(points), sizeof points - strlen(points), "%s[%.9f,%.9f]",
                 i > -10 ? "," : "", 100 * sin(i * 0.1), 100 - 100 * cos(i * 0.1));
    }
    ObstacleState state = state_at(text("'road': {'reference': [%s]},", points),
                                   "{'x': 0, 'y': 2, 'speed': 9.8, 'behavior': 'lane'}", 10);
    assert_near(state.pose.position.x, 98 * sin(1), 1e-3);
    assert_near(state.pose.position.y, 100 - 98 * cos(1), 1e-3);
    assert_near(state.yaw_rate, 0.1, 1e-3);
}
