#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "support/check.h"
#include "support/drive.h"

static char line[8000];

/* x = size sin(u), y = size sin(2 u) / 2 crosses itself at the origin, and is 6.097 sizes long. */
static const char *figure_of_eight(double size)
{
    line[0] = '\0';
    for (int i = 0; i <= 80; i++) {
        text_append(line, sizeof line, "%s[%.9f, %.9f]", i > 0 ? "," : "", size * sin(i * PI / 40),
                    0.5 * size * sin(i * PI / 20));
    }
    return line;
}

static const char *circle(double radius)
{
    line[0] = '\0';
    for (int i = 0; i < 36; i++) {
        text_append(line, sizeof line, "%s[%.9f, %.9f]", i > 0 ? "," : "",
                    radius * sin(i * PI / 18), radius * (1 - cos(i * PI / 18)));
    }
    return line;
}

static RunResult run_on(const char *road, const char *rest, const char *sets)
{
    static char scene[12000];
    scene[0] = '\0';
    text_append(scene, sizeof scene, "{'duration': 120, 'road': {'reference': [%s], %s}", road,
                rest);
    return drive(scene, NULL, sets).result;
}

Test(passes, laps_are_counted_from_either_side_of_the_first_point_and_either_way_round)
{
    for (uint64_t seed = 0; seed < 16; seed++) {
        Random random = random_stream(seed, "laps");
        double radius = random_uniform(&random, 12, 40);
        double start = random_uniform(&random, -10, 10);
        double way = seed % 2 ? -1 : 1;
        double goal = 4 * PI * radius;
        Vec2 at = {radius * sin(start / radius), radius * (1 - cos(start / radius))};
        RunResult result =
            run_on(circle(radius),
                   text("'lanes': 1}, 'goal': {'s': %f}, 'ego': {'x': %f, 'y': %f, 'heading': %f, "
                        "'speed': 5}",
                        seed % 4 == 1 ? -goal : goal, at.x, at.y, start / radius + (way < 0) * PI),
                   "planner=cruise");
        cr_assert_eq(result.outcome, OUTCOME_SUCCESS);
        assert_near(result.metrics[METRIC_PATH_LENGTH], goal - way * start, 1);
    }
}

Test(passes, a_parked_car_is_passed_on_every_lap_of_a_short_loop)
{
    static const char *const planners[] = {"hpfsm", "astar-wide", "bezier", "frenet"};
    for (size_t i = 0; i < COUNT_OF(planners); i++) {
        RunResult result = run_on(circle(15),
                                  "'lane_width': 4}, 'ego': {'s': -3, 'lane': 0, 'speed': 4}, "
                                  "'goal': {'s': 140}, 'obstacles': [{'s': 30, 'lane': 0}]",
                                  text("planner=%s", planners[i]));
        cr_assert_eq(result.outcome, OUTCOME_SUCCESS, "%s", planners[i]);
    }
}

Test(passes, an_obstacle_on_the_crossing_of_an_eight_is_seen_from_both_branches)
{
    for (int branch = 0; branch < 2; branch++) {
        RunResult result = run_on(figure_of_eight(80),
                                  text("'lanes': 1}, 'ego': {'s': %d, 'speed': 8}, 'goal': {'s': "
                                       "900}, 'obstacles': [{'x': 0, 'y': 0, 'radius': 1}]",
                                       100 + 244 * branch),
                                  "planner=hpfsm");
        cr_assert_eq(result.outcome, OUTCOME_STUCK);
        cr_assert_lt(result.metrics[METRIC_PATH_LENGTH], 144);
    }
}

Test(passes, a_vehicle_on_the_other_branch_of_an_eight_is_given_way_to)
{
    const char *scene = "'lanes': 1}, 'ego': {'s': -50, 'speed': 8}, 'goal': {'s': 60}, "
                        "'obstacles': [{'s': 193.9, 'lane': 0, 'speed': 8, 'behavior': 'lane'}]";
    cr_assert_eq(run_on(figure_of_eight(80), scene, "planner=cruise").outcome, OUTCOME_COLLISION);
    cr_assert_eq(run_on(figure_of_eight(80), scene, "planner=hpfsm").outcome, OUTCOME_SUCCESS);
}

Test(passes, a_driver_brakes_for_the_ego_across_the_first_point)
{
    RunResult result =
        run_on(circle(40),
               "'lanes': 1}, 'ego': {'s': 3, 'speed': 0}, 'obstacles': [{'s': 150, 'lane': 0, "
               "'speed': 12, 'behavior': 'idm'}]",
               "planner=cruise");
    cr_assert_eq(result.outcome, OUTCOME_SUCCESS);
    cr_assert_lt(result.metrics[METRIC_MIN_CLEARANCE], 4);
}
