/* Both planners in the closed loop, with a tracker and a vehicle model. */
#include "base/random.h"
#include "support/check.h"
#include "support/drive.h"

static const char *const configs[] = {"bai", "bai-astar"};

static const char *two_lanes(double speed, const char *obstacles)
{
    return text("{'format':1,'name':'test','duration':50,"
                "'road':{'lanes':2,'lane_width':3.5,'right_edge':0},"
                "'ego':{'x':0,'y':1.75,'speed':%g},'goal':{'x':320},'obstacles':[%s]}",
                speed, obstacles);
}

static const char *car(const char *id, double x, double y, double speed)
{
    return text("{'id':'%s','x':%g,'y':%g,'speed':%g,'length':4.5,'width':1.8}", id, x, y, speed);
}

Test(bai_driving, the_lateral_error_is_within_the_papers_at_its_three_speeds)
{
    static const double errors[] = {0.11, 0.19, 0.31};
    for (size_t i = 0; i < COUNT_OF(errors); i++) {
        double speed = 30 * (double)(i + 1) / 3.6;
        RunResult run = drive("road-obstacles", "bai", text("ego.speed=%g", speed)).result;
        cr_assert_eq(run.outcome, OUTCOME_SUCCESS);
        cr_assert_leq(run.metrics[METRIC_MAX_LATERAL_ERROR], errors[i]);
        assert_near(run.metrics[METRIC_DURATION], 400 / speed, 0.3);
    }
}

/* The offset at which a run passes x. */
static double y_at(Drive run, double x)
{
    size_t i = 1;
    while (i + 1 < run.count && run.moments[i].ego.pose.position.x < x) {
        i++;
    }
    Vec2 from = run.moments[i - 1].ego.pose.position;
    Vec2 to = run.moments[i].ego.pose.position;
    return lerp(from.y, to.y, (x - from.x) / (to.x - from.x));
}

Test(bai_driving, the_path_to_the_first_obstacle_is_the_same_at_every_speed_up_to_the_design_speed)
{
    double fast[10];
    Drive run = drive("road-obstacles", "bai", "ego.speed=25 tracker=ideal");
    for (size_t i = 0; i < COUNT_OF(fast); i++) {
        fast[i] = y_at(run, 10 * (double)(i + 1));
    }
    run = drive("road-obstacles", "bai", "ego.speed=8 tracker=ideal");
    for (size_t i = 0; i < COUNT_OF(fast); i++) {
        assert_near(y_at(run, 10 * (double)(i + 1)), fast[i], 0.02);
    }
}

Test(bai_driving, a_slow_car_gets_through_a_slalom_that_is_too_tight_for_the_design_speed)
{
    const char *cars =
        text("%s,%s,%s", car("a", 30, 1.75, 0), car("b", 60, 5.25, 0), car("c", 90, 1.75, 0));
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        RunResult run = drive(two_lanes(7, cars), configs[i], NULL).result;
        cr_assert_eq(run.outcome, OUTCOME_SUCCESS);
        cr_assert_gt(run.metrics[METRIC_MIN_SPEED], 6.9);
    }
}

Test(bai_driving, the_line_cost_keeps_the_baseline_within_a_lane_between_obstacles)
{
    double line = 3.5 - 0.9;
    cr_assert_lt(y_at(drive("road-obstacles", "bai-astar", NULL), 200), line);
    cr_assert_gt(y_at(drive("road-obstacles", "bai-astar", "planner.line_cost=0"), 200), line);
}

Test(bai_driving, the_field_widens_the_clearance_and_smoothing_softens_the_turns)
{
    RunResult whole = drive("road-obstacles", "bai", NULL).result;
    RunResult bare = drive("road-obstacles", "bai", "planner.potential_field=false").result;
    RunResult rough = drive("road-obstacles", "bai", "planner.smoothing=false").result;
    cr_assert_gt(whole.metrics[METRIC_MIN_CLEARANCE], bare.metrics[METRIC_MIN_CLEARANCE]);
    cr_assert_lt(whole.metrics[METRIC_MAX_LAT_ACCEL], rough.metrics[METRIC_MAX_LAT_ACCEL]);
}

Test(bai_driving, both_stop_without_contact_before_a_blocked_road)
{
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        const char *wall = text("%s,%s", car("a", 120, 1.75, 0), car("b", 120, 5.25, 0));
        RunResult run = drive(two_lanes(20, wall), configs[i], NULL).result;
        cr_assert(run.outcome == OUTCOME_STUCK || run.outcome == OUTCOME_TIMEOUT);
        cr_assert_gt(run.metrics[METRIC_MIN_CLEARANCE], 1);
    }
}

Test(bai_driving, both_wait_for_an_oncoming_car_and_then_pull_out)
{
    static const char *const planners[] = {"planner=astar", "planner=astar-wide"};
    const char *cars =
        text("%s,{'x':125,'y':5.25,'heading':'180 deg','speed':12}", car("a", 68, 1.75, 0));
    const char *scene = two_lanes(15, cars);
    for (size_t i = 0; i < COUNT_OF(planners); i++) {
        cr_assert_eq(drive(scene, NULL, planners[i]).result.outcome, OUTCOME_SUCCESS);
        cr_assert_eq(drive(scene, configs[i], NULL).result.outcome, OUTCOME_SUCCESS);
    }
}

Test(bai_driving, a_car_at_rest_pulls_out_from_close_behind_another_and_returns_to_its_lane)
{
    Drive run =
        drive(two_lanes(0, car("a", 11, 1.75, 0)), NULL, "planner=astar-wide ego.target_speed=15");
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
    assert_near(y_at(run, 150), 1.75, 0.2);
}

Test(bai_driving, both_overtake_a_slow_car)
{
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        RunResult run = drive(two_lanes(20, car("a", 60, 1.75, 10)), configs[i], NULL).result;
        cr_assert_eq(run.outcome, OUTCOME_SUCCESS);
        assert_near(run.metrics[METRIC_DURATION], 16, 0.3);
    }
}

Test(bai_driving, fewer_searches_behind_a_leader_still_find_the_gap_that_opens)
{
    static const char scene[] =
        "{'duration':40,'road':{'lanes':2,'right_edge':0},'ego':{'y':1.75,'speed':12,'target_speed'"
        ":20},"
        "'obstacles':[{'x':30,'y':1.75,'speed':12},"
        "{'x':30,'y':5.25,'speed':12,'events':[{'t':10,'accel':2,'target_speed':28}]}]}";
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        RunResult always =
            drive(scene, configs[i], "planner.follow_search_time=0 planner.follow_retry_time=0")
                .result;
        RunResult paced = drive(scene, configs[i], NULL).result;
        cr_assert_eq(paced.outcome, OUTCOME_SUCCESS);
        cr_assert_gt(paced.metrics[METRIC_PATH_LENGTH], 30 + 12 * 40 + 50, "past the leader");
        assert_near(paced.metrics[METRIC_PATH_LENGTH], always.metrics[METRIC_PATH_LENGTH],
                    (20 - 12) * 2);
    }
}

Test(bai_driving, both_pass_cars_parked_at_random)
{
    Random random = random_stream(1, "bai");
    for (size_t i = 0; i < 20; i++) {
        double x = random_uniform(&random, 50, 100);
        const char *first = car("a", x, random_uniform(&random, 1, 2.2), 0);
        x += random_uniform(&random, 50, 100);
        const char *cars = text("%s,%s", first, car("b", x, random_uniform(&random, 4.8, 6), 0));
        const char *scene = two_lanes(random_uniform(&random, 10, 22), cars);
        cr_assert_eq(drive(scene, configs[i % 2], NULL).result.outcome, OUTCOME_SUCCESS, "%zu", i);
    }
}
