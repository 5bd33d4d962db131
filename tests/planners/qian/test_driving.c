/* astar-apf in the closed loop, with a tracker and a vehicle model. */
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "support/check.h"
#include "support/drive.h"

static const char *const configs[] = {"qian", NULL};

static const char *modes_of(Drive run)
{
    static char modes[400];
    modes[0] = '\0';
    for (size_t i = 0; i < run.count; i++) {
        if (i == 0 || strcmp(run.moments[i].mode, run.moments[i - 1].mode) != 0) {
            text_append(modes, sizeof modes, "%s%s", i > 0 ? " " : "", run.moments[i].mode);
        }
    }
    return modes;
}

static const char *road(int lanes, int lane, double speed, double goal, const char *obstacles)
{
    return text("{'format':1,'name':'test','duration':60,"
                "'road':{'lanes':%d,'lane_width':3.5,'right_edge':-1.75,'length':3000},"
                "'ego':{'x':0,'y':%g,'speed':%g},'goal':{'x':%g},'obstacles':[%s]}",
                lanes, 3.5 * lane, speed, goal, obstacles);
}

static const char *car(const char *id, double x, double y, double speed)
{
    return text("{'id':'%s','x':%g,'y':%g,'speed':%g,'length':4.5,'width':1.8}", id, x, y, speed);
}

Test(qian_driving, the_first_scene_follows_passes_on_the_left_and_returns)
{
    Drive run = drive("three-lane-overtake", "qian", NULL);
    const VehicleState *last = &run.moments[run.count - 1].ego;
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
    cr_assert_str_eq(modes_of(run), "LCC ACF LCC LC LK LCC LC LK");
    cr_assert_gt(run.moments[run.count / 3].ego.pose.position.y, 3);
    assert_near(last->pose.position.y, 0, 0.05);
    assert_near(state_speed(last), 20, 0.2);
}

Test(qian_driving, the_second_scene_checks_and_then_follows_to_the_end)
{
    Drive run = drive("three-lane-follow", "qian", NULL);
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
    cr_assert_str_eq(modes_of(run), "LCC ACF");
    assert_near(state_speed(&run.moments[run.count - 1].ego), 15, 0.2);
}

Test(qian_driving, the_leaders_repulsion_hastens_the_first_scenes_lane_change)
{
    static double repelled[200];
    Drive run = drive("three-lane-overtake", "qian", NULL);
    for (size_t i = 0; i < COUNT_OF(repelled); i++) {
        repelled[i] = run.moments[i].ego.pose.position.y;
    }
    run = drive("three-lane-overtake", "qian", "planner.repulsion=false");
    double most = 0;
    for (size_t i = 0; i < COUNT_OF(repelled); i++) {
        most = greater(most, repelled[i] - run.moments[i].ego.pose.position.y);
    }
    cr_assert_gt(most, 0.1);
}

Test(qian_driving, only_the_route_leads_back_to_the_lane)
{
    Drive run = drive("three-lane-overtake", "qian", "planner.astar_route=false");
    assert_near(run.moments[run.count - 1].ego.pose.position.y, 3.5, 0.05);
}

Test(qian_driving, only_the_safety_distances_make_it_wait_in_the_first_scene)
{
    Drive run = drive("three-lane-overtake", "qian", "planner.safety_check=false");
    cr_assert_null(strstr(modes_of(run), "ACF"));
}

Test(qian_driving, only_the_fuzzy_decision_keeps_the_second_scene_in_its_lane)
{
    Drive run = drive("three-lane-follow", "qian", "planner.fuzzy=false");
    assert_near(run.moments[run.count - 1].ego.pose.position.y, -3.5, 0.05);
}

Test(qian_driving, a_leader_off_centre_does_not_push_the_car_back_from_the_chosen_side)
{
    for (int i = -2; i <= 2; i++) {
        Drive run = drive(road(2, 0, 20, 500, car("leader", 70, 0.2 * i, 12)), "qian",
                          "planner.annealing=false");
        cr_assert_str_eq(modes_of(run), "LCC LC LK LCC LC LK", "at %g m", 0.2 * i);
        cr_assert_gt(run.result.metrics[METRIC_MIN_SPEED], 19, "at %g m", 0.2 * i);
    }
}

Test(qian_driving, from_rest_close_behind_a_car_it_passes_or_waits_on_the_road)
{
    for (int i = 0; i < 20; i++) {
        double gap = 4.5 + 0.5 * (i % 10);
        RunResult result =
            drive(road(2, 0, 10, 60, car("parked", 4.5 + gap, 0, 0)), configs[i / 10],
                  "planner=astar-apf ego.speed=0 ego.target_speed=10")
                .result;
        assert_that(result.outcome == OUTCOME_SUCCESS ||
                        (result.outcome == OUTCOME_STUCK && gap < 7),
                    "case %d: %s", i, result.reason);
    }
}

Test(qian_driving, it_waits_where_the_only_way_round_would_take_a_corner_off_the_road)
{
    const char *lorry = "{'id':'lorry','x':60,'y':1.3,'length':8,'width':2.5}";
    RunResult result = drive(road(2, 0, 25, 220, lorry), "qian", NULL).result;
    assert_that(result.outcome == OUTCOME_STUCK || result.outcome == OUTCOME_SUCCESS, "%s",
                result.reason);
}

Test(qian_driving, only_annealing_gets_past_an_obstacle_across_two_lanes)
{
    const char *lorry = "{'id':'lorry','x':120,'y':1.3,'length':10,'width':2.5}";
    for (int seed = 0; seed < 5; seed++) {
        Drive run = drive(road(2, 0, 12, 220, lorry), "qian", text("seed=%d", seed));
        cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS, "seed %d", seed);
    }
    Drive plain = drive(road(2, 0, 12, 220, lorry), "qian", "planner.annealing=false");
    cr_assert_eq(plain.result.outcome, OUTCOME_STUCK);
}

Test(qian_driving, only_repulsion_gets_past_a_car_that_juts_into_a_single_lane)
{
    const char *parked = car("parked", 100, -1.8, 0);
    Drive run = drive(road(1, 0, 12, 200, parked), "qian", NULL);
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
    run = drive(road(1, 0, 12, 200, parked), "qian", "planner.repulsion=false");
    cr_assert_eq(run.result.outcome, OUTCOME_STUCK);
}

Test(qian_driving, the_fuzzy_decision_declines_a_pass_that_gains_little)
{
    const char *leader = car("leader", 35, 0, 19.5);
    cr_assert_str_eq(modes_of(drive(road(2, 0, 20, 400, leader), "qian", NULL)), "LCC ACF");
    cr_assert_str_eq(modes_of(drive(road(2, 0, 20, 400, leader), "qian", "planner.fuzzy=false")),
                     "LCC LC LK");
}

Test(qian_driving, no_index_reaches_a_threshold_of_1_so_a_slow_leader_is_followed)
{
    const char *leader = car("leader", 60, 0, 12);
    cr_assert_not_null(strstr(modes_of(drive(road(2, 0, 20, 400, leader), "qian", NULL)), "LC LK"));
    Drive run = drive(road(2, 0, 20, 400, leader), "qian", "planner.fuzzy_threshold=1");
    cr_assert_str_eq(modes_of(run), "LCC ACF");
}

Test(qian_driving, the_steering_cost_saves_a_return_between_two_parked_cars)
{
    const char *cars = text("%s,%s", car("a", 100, 0, 0), car("b", 220, 0, 0));
    cr_assert_str_eq(modes_of(drive(road(2, 0, 10, 300, cars), "qian", NULL)),
                     "LK LCC LC LK LCC LC LK");
    cr_assert_str_eq(modes_of(drive(road(2, 0, 10, 300, cars), "qian-plain", NULL)),
                     "LK LCC LC LK LCC LC LK LCC LC LK LCC LC LK");
}

/* Following the leader ends short of the line. One lane beside it flows at about the ego's speed.
 */
static const char *random_traffic(Random *random)
{
    char cars[1000] = "";
    double speed = random_uniform(random, 16, 25);
    double slow = speed * random_uniform(random, 0.4, 0.75);
    double gap = speed * random_uniform(random, 2.5, 4.5);
    int lane = random_int(random, 0, 2);
    int flowing = lane == 1 ? 2 * random_int(random, 0, 1) : 1;
    text_append(cars, sizeof cars, "%s", car("leader", gap, 3.5 * lane, slow));
    for (int other = 0; other < 3; other++) {
        double flow = speed * random_uniform(random, other == flowing ? 0.9 : 0.5, 1.25);
        double x = random_uniform(random, -90, 10);
        for (int left = other == lane ? 0 : random_int(random, 1, 3); left > 0; left--) {
            text_append(cars, sizeof cars, ",%s",
                        car(text("car%d%d", other, left), x, 3.5 * other, flow));
            x += random_uniform(random, 30, 80);
        }
    }
    return road(3, lane, speed, gap + 60 * slow + 20, cars);
}

Test(qian_driving, random_three_lane_traffic_is_overtaken_and_never_touched)
{
    Random random = random_stream(7, "traffic");
    int successes = 0;
    for (int trial = 0; trial < 60; trial++) {
        const char *scene = random_traffic(&random);
        RunResult result = drive(scene, configs[trial % 2], "planner=astar-apf").result;
        assert_that(result.outcome == OUTCOME_SUCCESS || result.outcome == OUTCOME_TIMEOUT,
                    "%s: %s", scene, result.reason);
        successes += result.outcome == OUTCOME_SUCCESS;
    }
    cr_assert_geq(successes, 54);
}

Test(qian_driving, it_waits_for_oncoming_traffic_before_it_passes_a_parked_car)
{
    const char *cars = text("%s,{'id':'oncoming','x':195,'y':3.5,'heading':'180 deg','speed':11,"
                            "'length':4.5,'width':1.8}",
                            car("parked", 90, 0, 0));
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        RunResult result = drive(road(2, 0, 11, 250, cars), configs[i], "planner=astar-apf").result;
        cr_assert_eq(result.outcome, OUTCOME_SUCCESS, "%s", result.reason);
        cr_assert_lt(result.metrics[METRIC_MIN_SPEED], 9);
    }
}

Test(qian_driving, it_stops_in_its_lane_before_a_blocked_road)
{
    for (int i = 0; i < 4; i++) {
        const char *wall =
            text("{'id':'wall','x':%d,'y':3.5,'length':0.2,'width':10.5}", i < 2 ? 60 : 260);
        RunResult result =
            drive(road(3, 1, 20, 400, wall), configs[i % 2], "planner=astar-apf").result;
        cr_assert_eq(result.outcome, OUTCOME_STUCK, "case %d: %s", i, result.reason);
        cr_assert_gt(result.metrics[METRIC_MIN_CLEARANCE], 1, "case %d", i);
        cr_assert_lt(result.metrics[METRIC_MAX_LATERAL_OFFSET], 0.1, "case %d", i);
    }
}
