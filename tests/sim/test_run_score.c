#include "support/check.h"
#include "support/drive.h"

static RunResult cruise(const char *scene)
{
    return drive(scene, NULL, "planner=cruise tracker=ideal").result;
}

Test(run_score, an_unhindered_run_scores_100_with_every_kind_of_goal)
{
    static const char *const rests[] = {
        "'duration': 5",
        "'goal': {'x': 50}",
        "'goal': {'x': 30, 'y': 0}",
        "'road': {'lanes': 1}, 'duration': 5",
        "'road': {'lanes': 1}, 'goal': {'s': 80}",
    };
    for (size_t i = 0; i < COUNT_OF(rests); i++) {
        RunResult result = cruise(text("{'ego': {'y': 0, 'speed': 10}, %s}", rests[i]));
        assert_near(result.metrics[METRIC_SCORE], 100, 1e-6);
        cr_assert_eq(result.metrics[METRIC_AT_FAULT], 0);
        cr_assert_eq(result.metrics[METRIC_IMPACT_SPEED], 0);
    }
}

Test(run_score, an_error_scores_0)
{
    cr_assert_eq(result_of_error("no file").metrics[METRIC_SCORE], 0);
}

Test(run_score, a_timeout_keeps_a_quarter_of_the_way_that_it_covered)
{
    RunResult result = cruise("{'duration': 4, 'ego': {'speed': 10}, 'goal': {'x': 100}}");
    assert_near(result.metrics[METRIC_SCORE], 100 * 0.25 * 0.4 * 11 / 16, 1e-6);
}

Test(run_score, the_time_to_collision_counts_ahead_and_not_behind)
{
    /* At the end the gap is 1 m, and closes at 2 m/s. */
    const char *scene =
        "{'duration': 5, 'ego': {'speed': 10}, 'obstacles': [{'x': %g, 'y': 0, 'speed': %d}]}";
    assert_near(cruise(text(scene, 15.5, 8)).metrics[METRIC_SCORE],
                100 * (11 + 5 * 0.5 / 0.95) / 16, 1e-6);
    assert_near(cruise(text(scene, -15.5, 12)).metrics[METRIC_SCORE], 100, 1e-6);
}

Test(run_score, fault_follows_from_who_moves_and_where_they_touch)
{
    static const char lanes[] = "'road': {'lanes': 3}, ";
    static const struct {
        const char *ground;
        double y, speed;
        const char *other;
        double at_fault, impact_speed;
    } cases[] = {
        {"", 0, 10, "'x': 30, 'y': 0", 1, 10},
        {lanes, 0, 10, "'x': 20, 'y': 0, 'speed': 4", 1, 6},
        {"", 0, 0, "'x': 20, 'y': 0, 'speed': 7, 'heading': '180 deg'", 0, 7},
        {"", 0, 10, "'x': -20, 'y': 0, 'speed': 15", 0, 5},
        {lanes, 0, 10, "'x': -20, 'y': 0, 'speed': 15", 0, 5},
        {lanes, 1.5, 10, "'x': -6, 'y': 1.5, 'speed': 15", 1, 5},
        /* A walker meets the middle of the ego's side after 2 s. */
        {lanes, 0, 4, "'x': 8, 'y': -7.2, 'radius': 0.3, 'speed': 3, 'heading': '90 deg'", 0, 5},
        {"", 0, 4, "'x': 8, 'y': -7.2, 'radius': 0.3, 'speed': 3, 'heading': '90 deg'", 1, 5},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        RunResult result =
            cruise(text("{%s'duration': 10, 'ego': {'y': %g, 'speed': %g}, 'obstacles': [{%s}]}",
                        cases[i].ground, cases[i].y, cases[i].speed, cases[i].other));
        cr_assert_eq(result.outcome, OUTCOME_COLLISION, "case %zu", i);
        cr_assert_eq(result.metrics[METRIC_AT_FAULT], cases[i].at_fault, "case %zu", i);
        assert_near(result.metrics[METRIC_IMPACT_SPEED], cases[i].impact_speed, 0.05);
        cr_assert_leq(result.metrics[METRIC_SCORE], cases[i].at_fault == 1 ? 0 : 100.0 / 8);
    }
}
