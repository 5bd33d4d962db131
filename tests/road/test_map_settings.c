/* The keys that shape a road from lanelets, as a scenario sets them. */
#include <string.h>

#include "formats/scenario_json.h"
#include "support/check.h"
#include "support/drive.h"

/* Two straight lanes, centred on y = 0 and y = 4. The goal is in the left one. */
static const char two_lanes[] =
    "{'road': {'lanelets': [{'id': 1, 'left': 2, 'bounds': [[-300, 2, -300, -2], [600, 2, 600, "
    "-2]]},"
    "{'id': 2, 'right': 1, 'bounds': [[-300, 6, -300, 2], [600, 6, 600, 2]]}]},"
    "'duration': 20, 'ego': {'heading': 0, 'speed': 10}, 'goal': {'x': 150, 'y': 4}}";

static Scenario scenario_with(const char *scene, const char *sets, Arena *arena)
{
    Setup setup;
    Error error = {0};
    assert_that(prepare(scene, NULL, sets, arena, &setup, &error), "%s", error.message);
    return setup.scenario;
}

Test(map_settings, the_centre_line_is_half_way_across_after_half_the_lane_change_time)
{
    Arena arena = {0};
    for (int time = 4; time <= 10; time += 3) {
        const Road *road =
            scenario_with(two_lanes,
                          text("road.lane_change_time=%d road.lane_change_width=4", time), &arena)
                .road;
        Frenet halfway = frame_locate(&road->frame, (Vec2){10 * 0.5 * time, 2}, NAN);
        assert_near(halfway.d, 0, 0.2);
    }
    arena_free(&arena);
}

Test(map_settings, the_road_begins_route_behind_before_the_start)
{
    Arena arena = {0};
    assert_near(scenario_with(two_lanes, NULL, &arena).road->reference[0].x, -100, 0.01);
    assert_near(scenario_with(two_lanes, "road.route_behind=250", &arena).road->reference[0].x,
                -250, 0.01);
    arena_free(&arena);
}

Test(map_settings, a_lane_change_that_costs_more_than_missing_the_goal_is_not_made)
{
    Arena arena = {0};
    const Road *road =
        scenario_with(two_lanes, "road.lane_change_cost=1000 road.start_range=0", &arena).road;
    assert_near(frame_locate(&road->frame, (Vec2){150, 4}, NAN).d, 4, 0.01);
    arena_free(&arena);
}

Test(map_settings, a_slow_start_gets_the_nominal_speed_as_its_target)
{
    Arena arena = {0};
    assert_near(scenario_with(two_lanes, "road.nominal_speed=13", &arena).ego.target_speed, 13, 0);
    arena_free(&arena);
}

Test(map_settings, they_are_written_with_a_map_and_refused_without_one)
{
    Arena arena = {0};
    const Scenario mapped = scenario_with(two_lanes, NULL, &arena);
    const Scenario plain = scenario_with("parked-cars", NULL, &arena);
    const cJSON *with = json_own(scenario_write(&mapped), &arena);
    const cJSON *without = json_own(scenario_write(&plain), &arena);
    static const char *const keys[][2] = {{"road", "turn_cost"}, {"ego", "target_accel"}};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        cr_assert_not_null(json_member(json_member(with, keys[i][0]), keys[i][1]));
        cr_assert_null(json_member(json_member(without, keys[i][0]), keys[i][1]));
        const char *faults =
            faults_of("parked-cars", NULL, text("%s.%s=2", keys[i][0], keys[i][1]));
        cr_assert_not_null(strstr(faults, "is for a road with lanelets"));
    }
    arena_free(&arena);
}
