#include <string.h>

#include "studies/generate/r157.h"
#include "support/check.h"
#include "support/drive.h"

/* With an ego that holds its speed and lane. */
static RunResult unbraked(R157Case test_case)
{
    Arena arena = {0};
    RunResult result =
        drive(r157_scene(&test_case, "case", &arena), NULL, "planner=cruise tracker=ideal").result;
    arena_free(&arena);
    return result;
}

Test(r157, a_cut_in_has_its_gaps_when_the_lateral_speed_is_reached)
{
    /* After the build-up of 1 s, 30 m close at 10 m/s. */
    RunResult rear = unbraked((R157Case){R157_CUT_IN, 20, 10, 30, 1.5, 0});
    assert_near(rear.metrics[METRIC_DURATION], 1 + 3, 1e-3);
    assert_near(rear.metrics[METRIC_IMPACT_SPEED], 10, 1e-6);

    /* After 0.4 s, the 1.6 m between the sides close at 0.6 m/s. */
    RunResult side = unbraked((R157Case){R157_CUT_IN, 12, 10, 1, 0.6, 0});
    assert_near(side.metrics[METRIC_DURATION], 0.4 + 1.6 / 0.6, 2e-3);
    assert_near(side.metrics[METRIC_IMPACT_SPEED], hypot(2, 0.6), 1e-6);

    RunResult none = unbraked((R157Case){R157_CUT_IN, 20, 10, 30, 0, 0});
    assert_near(none.metrics[METRIC_MIN_CLEARANCE], 1.6, 1e-9);
}

Test(r157, the_leader_is_two_seconds_ahead)
{
    RunResult cut_out = unbraked((R157Case){R157_CUT_OUT, 20, 0, 42, 1.5, 0});
    cr_assert_str_eq(cut_out.reason, "hit obstacle standing");
    assert_near(cut_out.metrics[METRIC_DURATION], (40 + 4.3 + 42) / 20, 1e-3);

    RunResult braking =
        unbraked((R157Case){.test = R157_BRAKING_LEADER, .ego_speed = 30, .decel = 2});
    assert_near(braking.metrics[METRIC_DURATION], sqrt(60), 1e-3);
}

Test(r157, the_grids_end_where_the_studys_do)
{
    cr_assert_eq(r157_grid_size(R157_CUT_IN), 29970);
    R157Case last = r157_grid_case(R157_CUT_IN, 29969);
    assert_near(last.other_speed, 100 / 3.6, 1e-9);
    assert_near(last.gap, 119, 1e-9);
    last = r157_grid_case(R157_CUT_OUT, r157_grid_size(R157_CUT_OUT) - 1);
    assert_near(last.ego_speed, 130 / 3.6, 1e-9);
    assert_near(last.lateral_speed, 2.9, 1e-9);
    last = r157_grid_case(R157_BRAKING_LEADER, r157_grid_size(R157_BRAKING_LEADER) - 1);
    assert_near(last.ego_speed, 128 / 3.6, 1e-9);
    assert_near(last.decel, 0.95 * 9.81, 1e-2);
}

Test(r157, a_slide_needs_a_place_to_go_and_takes_no_duration)
{
    static const char *const cases[][2] = {
        {"'accel': -1, 'lateral_speed': 1", "leads nowhere"},
        {"'lane': 0, 'lateral_speed': 1, 'duration': 2", "leave out duration"},
        {"'lane': 0, 'lateral_accel': 1", "builds up a lateral_speed"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *scene = text("{'road': {'lanes': 3}, 'ego': {'speed': 5}, 'obstacles': "
                                 "[{'x': 50, 'y': 0, 'events': [{'t': 0, %s}]}]}",
                                 cases[i][0]);
        cr_assert_not_null(strstr(faults_of(scene, NULL, NULL), cases[i][1]), "%s", cases[i][0]);
    }
}
