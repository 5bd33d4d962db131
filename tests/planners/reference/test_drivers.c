#include "base/text.h"
#include "planners/reference/safety.h"
#include "studies/generate/r157.h"
#include "support/check.h"
#include "support/drive.h"

static const char *const drivers[] = {"careful-driver", "r157-rule", "rss", "fsm"};

static SafetySettings defaults(const Param *params)
{
    SafetySettings settings = {0};
    param_defaults(params, &settings);
    return settings;
}

Test(reference_drivers, the_safe_distances_have_their_worked_values)
{
    const SafetySettings rss = defaults(rss_params);
    assert_near(rss_gap(&rss, 20, 10), 15 + 0.84375 + (22.25 * 22.25 - 100) / 12, 1e-9);
    assert_near(rss_side_gap(&rss, 1), 0.3 + 0.75 + 0.28125 + 1.75 * 1.75 / 2, 1e-9);

    /* PFS: safe 15 + 50 - 14 + 2 m, unsafe 15 + 33.3 - 14 m. CFS: safe 4.5 + 4.5, unsafe 4.5 + 3.
     */
    const SafetySettings fsm = defaults(fsm_params);
    Encounter encounter = {.speed = 20, .other_speed = 14, .gap = 48};
    assert_near(fuzzy_proactive(&fsm, &encounter), 7 / (53 - 103.0 / 3), 1e-9);
    encounter.gap = 8;
    assert_near(fuzzy_critical(&fsm, &encounter), 2.0 / 3, 1e-9);
    assert_near(fsm_braking(&fsm, &encounter), 4 + 4.0 / 3, 1e-9);
}

Test(reference_drivers, the_vehicle_brakes_exactly_as_the_formulas_say)
{
    const char *scene = "{'road': {'lanes': 1}, 'ego': {'y': 0, 'speed': 30}, "
                        "'obstacles': [{'x': 60, 'y': 0}]}";
    const double most = 0.774 * GRAVITY;
    const double built_up = (most - 0.4) / 12.65;
    const double expected[] = {30 - 0.3 - (0.4 + most) / 2 * built_up - most * (0.75 - built_up),
                               30 - 6 * 1.15, 30 - most * (0.75 - most / 12.65 / 2),
                               30 - 6 * (0.75 - 6 / 12.65 / 2)};
    for (size_t i = 0; i < COUNT_OF(drivers); i++) {
        Drive run = drive(scene, drivers[i], NULL);
        assert_near(run.moments[15].time, 1.5, 1e-9);
        assert_near(state_speed(&run.moments[15].ego), expected[i], 1e-6);
    }
}

Test(reference_drivers, they_stop_close_behind_a_standing_car_also_on_a_real_plant)
{
    for (size_t i = 0; i < 2 * COUNT_OF(drivers); i++) {
        const char *name = drivers[i / 2];
        RunResult result = drive("{'road': {'lanes': 1}, 'duration': 60, 'ego': {'y': 0, 'speed': "
                                 "20}, 'obstacles': [{'x': 150, 'y': 0}, {'x': 170, 'y': 0}]}",
                                 i % 2 == 0 ? name : NULL, text("planner=%s", name))
                               .result;
        cr_expect_eq(result.outcome, OUTCOME_SUCCESS, "%s: %s", name, result.reason);
        cr_expect_lt(result.metrics[METRIC_MIN_CLEARANCE], 5, "%s", name);
    }
}

Test(reference_drivers, they_let_a_pedestrian_cross_and_drive_on)
{
    const char *scene = "{'road': {'lanes': 1}, 'duration': 40, 'ego': {'y': 0, 'speed': 12}, "
                        "'goal': {'x': 150}, 'obstacles': [{'x': 50, 'y': -5.6, 'radius': 0.3, "
                        "'heading': '90 deg', 'speed': 1.4}]}";
    for (size_t i = 0; i < COUNT_OF(drivers); i++) {
        Drive run = drive(scene, drivers[i], NULL);
        cr_expect_eq(run.result.outcome, OUTCOME_SUCCESS, "%s", drivers[i]);
        cr_expect_gt(state_speed(&run.moments[run.count - 1].ego), 11, "%s", drivers[i]);
    }
}

Test(reference_drivers, they_mind_neither_an_oncoming_lane_nor_a_follower)
{
    const char *scene = "{'road': {'lanes': 2}, 'duration': 10, 'ego': {'y': -1.75, 'speed': 20}, "
                        "'obstacles': [{'x': 150, 'y': 1.75, 'heading': '180 deg', 'speed': 20}, "
                        "{'x': -8, 'y': -1.75, 'speed': 20}]}";
    for (size_t i = 0; i < COUNT_OF(drivers); i++) {
        assert_near(drive(scene, drivers[i], NULL).result.metrics[METRIC_MIN_SPEED], 20, 1e-9);
    }
}

Test(reference_drivers, they_survive_a_hard_braking_leader_and_a_mild_cut_out)
{
    const R157Case cases[] = {{.test = R157_BRAKING_LEADER, .ego_speed = 20, .decel = 7},
                              {R157_CUT_OUT, 20, 0, 42, 1.5, 0}};
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases) * COUNT_OF(drivers); i++) {
        const char *name = drivers[i / COUNT_OF(cases)];
        const char *scene = r157_scene(&cases[i % COUNT_OF(cases)], "case", &arena);
        cr_expect_eq(drive(scene, name, NULL).result.outcome, OUTCOME_SUCCESS, "%s %zu", name, i);
    }
    arena_free(&arena);
}
