/* Both planners in the closed loop, with a tracker and a vehicle model. */
#include "base/random.h"
#include "base/text.h"
#include "support/check.h"
#include "support/drive.h"

static const char *const configs[] = {"lu", NULL};
static const char *const planners[] = {"planner=hpfsm", "planner=pfbm"};

static const char *two_lanes(double y, double speed, double goal, const char *obstacles)
{
    return text("{'format':1,'name':'test','duration':120,"
                "'road':{'lanes':2,'lane_width':3.5,'right_edge':0},"
                "'ego':{'x':0,'y':%g,'speed':%g},'goal':{'x':%g},'obstacles':[%s]}",
                y, speed, goal, obstacles);
}

Test(lu_driving, hpfsm_is_the_smoother_in_the_papers_scenes)
{
    static const char *const scenes[] = {"parked-cars", "overtake-platoon", "single-obstacle"};
    static const Metric roughness[] = {METRIC_MAX_LAT_ACCEL, METRIC_MEAN_LAT_ACCEL,
                                       METRIC_MAX_YAW_RATE, METRIC_MEAN_YAW_RATE};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        RunResult method = drive(scenes[i], "lu", NULL).result;
        RunResult baseline = drive(scenes[i], "lu-pfbm", NULL).result;
        cr_assert_eq(method.outcome, OUTCOME_SUCCESS, "%s", scenes[i]);
        cr_assert_eq(baseline.outcome, OUTCOME_SUCCESS, "%s", scenes[i]);
        cr_assert_leq(method.metrics[METRIC_MAX_PLANNED_LAT_ACCEL], 2, "%s", scenes[i]);
        for (size_t j = 0; j < COUNT_OF(roughness); j++) {
            cr_assert_lt(method.metrics[roughness[j]], baseline.metrics[roughness[j]], "%s: %s",
                         scenes[i], metric_info[roughness[j]].name);
        }
    }
}

static double offset_beside_the_first_car(const char *sets)
{
    return drive("parked-cars", "lu", sets).moments[80].ego.pose.position.y;
}

Test(lu_driving, the_field_and_not_the_footprints_sets_the_offset_in_the_papers_scene)
{
    const double lowest = 5.311; /* of Table 1's field, beside a car at y = 1.5 */
    assert_near(offset_beside_the_first_car(NULL), lowest, 0.05);
    assert_near(offset_beside_the_first_car("planner.footprint_gaps=false"), lowest, 0.05);
    cr_assert_lt(offset_beside_the_first_car("planner.obstacle_field=false"), 4);
}

Test(lu_driving, without_the_curvature_limit_a_near_car_is_passed_more_sharply)
{
    const char *scene = two_lanes(1.75, 20, 200, "{'x':55,'y':1.5}");
    cr_assert_leq(drive(scene, "lu", NULL).result.metrics[METRIC_MAX_PLANNED_LAT_ACCEL], 2);
    RunResult sharp = drive(scene, "lu", "planner.curvature_limit=false").result;
    cr_assert_gt(sharp.metrics[METRIC_MAX_PLANNED_LAT_ACCEL], 2);
}

static const char *random_parked_scene(Random *random)
{
    char obstacles[600] = "";
    double speed = random_uniform(random, 10, 22);
    double x = 0;
    for (int left = random_int(random, 2, 4); left > 0; left--) {
        x += speed * random_uniform(random, 4.5, 6.5);
        double y = 1.75 + 3.5 * random_int(random, 0, 1);
        y += random_uniform(random, -0.6, 0.6);
        double length = random_uniform(random, 3.5, 12);
        double width = random_uniform(random, 1.6, 2.5);
        text_append(obstacles, sizeof obstacles,
                    "{'id':'car%d','x':%g,'y':%g,'length':%g,'width':%g}%s", left, x, y, length,
                    width, left > 1 ? "," : "");
    }
    return two_lanes(1.75 + 3.5 * random_int(random, 0, 1), speed, x + 40, obstacles);
}

Test(lu_driving, hpfsm_passes_random_parked_vehicles_without_a_failed_plan)
{
    Random random = random_stream(5, "parked");
    for (int trial = 0; trial < 100; trial++) {
        const char *scene = random_parked_scene(&random);
        RunResult result = drive(scene, configs[trial % 2], "planner=hpfsm").result;
        assert_that(result.outcome == OUTCOME_SUCCESS && result.metrics[METRIC_PLAN_FAILURES] == 0,
                    "%s: %s", scene, result.reason);
    }
}

Test(lu_driving, standing_before_a_blocked_road_ends_the_run_without_contact)
{
    for (int i = 0; i < 8; i++) {
        const char *wall =
            text("{'id':'wall','x':%d,'y':3.5,'length':0.2,'width':7}", i < 4 ? 60 : 260);
        Drive run = drive(two_lanes(1.75, 20, 400, wall), configs[i % 2], planners[i / 2 % 2]);
        cr_assert_eq(run.result.outcome, OUTCOME_STUCK, "case %d: %s", i, run.result.reason);
        cr_assert_gt(run.result.metrics[METRIC_MIN_CLEARANCE], 1, "case %d", i);
        cr_assert_lt(run.result.metrics[METRIC_DURATION], 45, "case %d", i);
    }
}

Test(lu_driving, pfbm_stays_on_the_road_when_the_lowest_point_changes_sides)
{
    const char *car = "{'id':'car','x':120,'y':2.3,'length':4.5,'width':1.8}";
    RunResult result = drive(two_lanes(1.75, 18, 260, car), NULL, "planner=pfbm").result;
    cr_assert_eq(result.outcome, OUTCOME_SUCCESS, "%s", result.reason);
}

Test(lu_driving, a_replan_at_a_corner_of_its_path_does_not_throw_pfbm_out_of_its_lane)
{
    for (int i = 0; i < 8; i++) {
        Drive run =
            drive("overtake-platoon", NULL,
                  text("planner=pfbm tracker=ideal planner.comfort_accel=%g", 0.6 + 0.1 * i));
        cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS, "case %d", i);
        for (size_t k = 0; k < run.count; k++) {
            assert_that(run.moments[k].place.d > 1.6, "case %d at %g s", i, run.moments[k].time);
        }
    }
}

Test(lu_driving, pfbm_stays_on_the_road_under_sensor_noise)
{
    for (int seed = 0; seed < 6; seed++) {
        const char *sets = text("planner=pfbm sim.position_noise=0.1 sim.speed_noise=0.2 "
                                "sim.heading_noise=0.01 seed=%d",
                                seed);
        const char *scene = seed < 2 ? "overtake-platoon" : "parked-cars";
        cr_assert_eq(drive(scene, configs[seed % 2], sets).result.outcome, OUTCOME_SUCCESS, "%d",
                     seed);
    }
}

Test(lu_driving, slow_steering_follows_pfbm_across_the_road_between_close_cars)
{
    const char *cars = "{'id':'a','x':60,'y':1.6,'length':4.5,'width':1.8},"
                       "{'id':'b','x':125,'y':5.3,'length':4.5,'width':1.8}";
    RunResult result = drive(two_lanes(1.75, 11, 180, cars), "lu-pfbm", NULL).result;
    cr_assert_eq(result.outcome, OUTCOME_SUCCESS);
    assert_near(result.metrics[METRIC_MAX_LATERAL_ERROR], 0, 0.5);
}

Test(lu_driving, hpfsm_does_not_pull_out_where_it_could_not_return_before_oncoming_traffic)
{
    const char *cars = "{'id':'parked','x':90,'y':1.75,'length':4.5,'width':1.8},"
                       "{'id':'oncoming','x':195,'y':5.25,'heading':'180 deg','speed':11,"
                       "'length':4.5,'width':1.8}";
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        RunResult result = drive(two_lanes(1.75, 11, 250, cars), configs[i], planners[0]).result;
        cr_assert_eq(result.outcome, OUTCOME_SUCCESS, "%s", result.reason);
        cr_assert_lt(result.metrics[METRIC_MIN_SPEED], 9);
    }
}
