/* Seeded slow gaps and noisy cut-ins, and everyday scenes. With VEER_TEST_SCENES=N the seeded tests
 * drive N scenes and print their counts, which are the figures of docs/methods/frenet.md. */
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "support/check.h"
#include "support/drive.h"

static const uint64_t seed = 2718;
static const double lane_width = 3.5;

static const char noise[] = "{'sim': {'position_noise': 0.2, 'speed_noise': 0.3, "
                            "'heading_noise': 0.02, 'actuation_delay': 0.2}}";

static int scene_count(int usual)
{
    const char *asked = getenv("VEER_TEST_SCENES");
    return asked != NULL ? (int)strtol(asked, NULL, 10) : usual;
}

static void print_count(const char *what, int successes, int count)
{
    if (getenv("VEER_TEST_SCENES") != NULL) {
        fprintf(stderr, "%s: %d of %d\n", what, successes, count);
    }
}

static bool succeeds(const char *scene, const char *config, const char *sets)
{
    return drive(scene, config, sets).result.outcome == OUTCOME_SUCCESS;
}

/* Half are straight, and the rest bend either way at a radius of 60 to 200 m. */
static const char *random_reference(Random *random)
{
    double radius = random_uniform(random, 60, 200) * (random_int(random, 0, 1) == 0 ? 1 : -1);
    if (random_int(random, 0, 1) == 0) {
        return "[0, 0], [120, 0]";
    }
    const char *points = "[0, 0]";
    for (int s = 10; s <= 120; s += 10) {
        points = text("%s, [%.4f, %.4f]", points, radius * sin(s / radius),
                      radius * (1 - cos(s / radius)));
    }
    return points;
}

/* Appends a row of boxes, each at most 5 m long, so that it follows a bend. */
static const char *with_wall(const char *list, Interval s, Interval d)
{
    int count = d.high - d.low > 0.1 ? (int)ceil((s.high - s.low) / 5) : 0;
    for (int i = 0; i < count; i++) {
        double length = (s.high - s.low) / count;
        list = text("%s%s{'s': %g, 'd': %g, 'length': %g, 'width': %g}", list, *list ? ", " : "",
                    s.low + (i + 0.5) * length, interval_middle(d), length, d.high - d.low);
    }
    return list;
}

/* The road is blocked but for 3 to 3.6 m: in half of the scenes at an edge, else anywhere. */
static const char *random_gap(Random *random)
{
    int lanes = random_int(random, 2, 3);
    double edge = 0.5 * lanes * lane_width;
    double width = random_uniform(random, 3, 3.6);
    double between = random_uniform(random, 0.5 - edge, edge - 0.5 - width);
    const double rights[] = {-edge, edge - width, between, between};
    double right = rights[random_int(random, 0, 3)];
    double start = random_uniform(random, 18, 45);
    double length = random_uniform(random, 1, random_int(random, 0, 1) == 0 ? 5 : 20);
    double stagger = random_uniform(random, -3, 3);
    double speed = random_uniform(random, 1, 7);
    bool from_rest = random_int(random, 0, 3) == 0;
    int lane = random_int(random, 0, lanes - 1);

    char reference[512];
    snprintf(reference, sizeof reference, "%s", random_reference(random));
    const char *walls = with_wall("", (Interval){start, start + length}, (Interval){-edge, right});
    walls = with_wall(walls, (Interval){start + stagger, start + stagger + length},
                      (Interval){right + width, edge});
    return text(
        "{'duration': 150, 'road': {'lanes': %d, 'reference': [%s]}, 'ego': {'s': 0, 'lane': %d, "
        "'speed': %g, 'target_speed': %g}, 'goal': {'s': %g}, 'obstacles': [%s]}",
        lanes, reference, lane, from_rest ? 0 : speed, speed, start + length + 15, walls);
}

/* A slower car or lorry begins to enter the ego's lane, little more than 1.2 to 2.5 s ahead. */
static const char *random_cut_in(Random *random)
{
    int lanes = random_int(random, 2, 3);
    int right = random_int(random, 0, lanes - 2);
    int side = random_int(random, 0, 1);
    double speed = random_uniform(random, 15, 30);
    double closing = random_uniform(random, 3, 12);
    double gap = closing * random_uniform(random, 1.2, 2.5);
    gap += random_uniform(random, 0, 3);
    double start = gap + 7.5 + closing * random_uniform(random, 1.5, 3);
    double duration = random_uniform(random, 1.5, 3.5);
    bool is_lorry = random_int(random, 0, 2) == 0;
    return text(
        "{'duration': 10, 'road': {'lanes': %d}, 'ego': {'lane': %d, 'speed': %g}, 'obstacles': "
        "[{'x': %g, 'lane': %d, 'speed': %g, 'length': %g, 'width': %g, 'events': [{'gap': %g, "
        "'lane': %d, 'duration': %g}]}]}",
        lanes, right + side, speed, start, right + 1 - side, speed - closing, is_lorry ? 10 : 4.5,
        is_lorry ? 2.5 : 1.8, gap, right + side, duration);
}

Test(frenet_default, it_passes_97_percent_of_slow_gaps_and_waits_at_the_rest)
{
    Random random = random_stream(seed, "gaps");
    int count = scene_count(40);
    int successes = 0;
    for (int i = 0; i < count; i++) {
        const char *scene = random_gap(&random);
        Drive run = drive(scene, NULL, "planner=frenet");
        successes += run.result.outcome == OUTCOME_SUCCESS;
        cr_expect(run.result.outcome == OUTCOME_SUCCESS || run.result.outcome == OUTCOME_STUCK,
                  "%s", scene);
    }
    print_count("slow gaps", successes, count);
    cr_assert_geq(successes, 0.97 * count);
}

static int cut_ins_survived(const char *planner)
{
    Random random = random_stream(seed, "cut-ins");
    int count = scene_count(20);
    int successes = 0;
    for (int i = 0; i < count; i++) {
        successes +=
            succeeds(random_cut_in(&random), noise, text("planner=%s seed=%d", planner, i));
    }
    print_count(text("cut-ins, %s", planner), successes, count);
    return successes;
}

Test(frenet_default, it_survives_as_many_noisy_cut_ins_as_any_planner_of_the_papers)
{
    static const char *const others[] = {"hpfsm",      "pfbm",      "astar",
                                         "astar-wide", "astar-apf", "bezier-risk"};
    int successes = cut_ins_survived("frenet");
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        cr_expect_geq(successes, cut_ins_survived(others[i]), "%s", others[i]);
    }
}

/* Two lanes over y = -3.5..3.5, with the ego in the right one. */
static Drive to_goal(double speed, double goal, const char *obstacles, const char *sets)
{
    return drive(text("{'duration': 200, 'road': {'lanes': 2}, 'ego': {'y': -1.75, 'speed': %g}, "
                      "'goal': {'x': %g}, 'obstacles': [%s]}",
                      speed, goal, obstacles),
                 NULL, text("planner=frenet %s", sets));
}

Test(frenet_default, it_passes_between_two_parked_cars_at_every_speed)
{
    static const double speeds[] = {0.5, 1, 2, 3, 4, 5, 6, 7, 8, 10, 14, 20};
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        Drive run = to_goal(speeds[i], 60, "{'x': 50, 'y': 2.65}, {'x': 50, 'y': -2.65}", "");
        cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS, "at %g m/s", speeds[i]);
        cr_assert_gt(run.result.metrics[METRIC_MIN_CLEARANCE], 0.5, "at %g m/s", speeds[i]);
    }
}

Test(frenet_default, it_waits_before_a_gap_that_leaves_less_than_its_least_clearance)
{
    Drive run = to_goal(5, 60, "{'x': 40, 'y': 1.95}, {'x': 40, 'y': -1.95}", "");
    cr_assert_eq(run.result.outcome, OUTCOME_STUCK);
    cr_assert_lt(run.moments[run.count - 1].ego.pose.position.x, 40 - 4.5);
}

Test(frenet_default, it_finishes_a_lane_change_at_a_crawl)
{
    static const double speeds[] = {0.3, 0.5, 0.8};
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        Drive run = to_goal(speeds[i], 30, "{'x': 20, 'y': -1.75}", "");
        cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS, "at %g m/s", speeds[i]);
    }
}

Test(frenet_default, it_pulls_out_from_6_m_behind_a_car)
{
    Drive run = to_goal(0, 80, "{'x': 10.5, 'y': -1.75}", "ego.target_speed=10");
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
}

Test(frenet_default, it_avoids_one_cut_in_under_every_draw_of_the_noise)
{
    for (int i = 0; i < 10; i++) {
        cr_assert(succeeds("{'duration': 7, 'road': {'lanes': 2}, 'ego': {'y': -1.75, 'speed': "
                           "24}, 'obstacles': "
                           "[{'x': 45, 'y': 1.75, 'speed': 14, 'events': [{'gap': 18, 'lane': 0, "
                           "'duration': 2.5}]}]}",
                           noise, text("planner=frenet seed=%d", i)),
                  "seed %d", i);
    }
}

Test(frenet_default, it_leaves_the_oncoming_lane_after_passing)
{
    Drive run = to_goal(
        12, 180, "{'x': 60, 'y': -1.75}, {'x': 120, 'y': 1.75, 'heading': '180 deg', 'speed': 12}",
        "");
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
    assert_near(run.moments[run.count - 1].ego.pose.position.y, -1.75, 0.1);
}

Test(frenet_default, it_brakes_for_a_pedestrian_who_steps_out_and_does_not_swerve_in_front)
{
    Drive run = to_goal(
        13, 80, "{'x': 60, 'y': -4, 'radius': 0.3, 'waypoints': [[3, 60, -4], [8, 60, 5]]}", "");
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
    cr_assert_gt(run.result.metrics[METRIC_MIN_CLEARANCE], 1.5);
    cr_assert_lt(run.result.metrics[METRIC_MAX_LATERAL_OFFSET], 0.6);
}

/* The gap closes in 0.88 s, and braking alone would take 22 m of the 15.5. */
Test(frenet_default, it_swerves_at_the_limit_of_grip_where_no_usual_shift_gets_past)
{
    Drive run = to_goal(31.6, 90, "{'x': 20, 'y': -1.75, 'speed': 14}", "");
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
}

Test(frenet_default, it_foresees_that_the_car_it_is_about_to_pass_pulls_out)
{
    Drive run = to_goal(27, 120,
                        "{'x': 38, 'y': -1.75, 'speed': 11.6, 'events': [{'t': 0.4, 'lane': 1, "
                        "'duration': 2.5}]}, {'x': 87, 'y': -1.75}",
                        "");
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
}

Test(frenet_default, it_does_not_stand_for_ever_close_beside_the_corner_of_a_lorry)
{
    const char *lorry = "{'x': 11, 'y': -1.75, 'length': 16}";
    Drive run = to_goal(0, 40, lorry, "ego.y=0.5 ego.target_speed=5");
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
    cr_assert_gt(run.result.metrics[METRIC_MIN_CLEARANCE], 0.2);
    run = to_goal(0, 40, lorry, "ego.y=0.5 ego.target_speed=5 planner.waiting_speed=0");
    cr_assert_eq(run.result.outcome, OUTCOME_STUCK);
}
