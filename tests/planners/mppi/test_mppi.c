#include "support/check.h"
#include "support/drive.h"

#define ROBOT "'speed':0,'target_speed':2,'vehicle':'small-robot'"

/* The robot faces the closed end of a corridor of 0.8 m. Its diagonal is 0.67 m. */
static const char dead_end[] =
    "{'duration':40,'ego':{'x':3," ROBOT "},'goal':{'x':6,'y':0,'radius':0.1},'obstacles':[{"
    "'polygon':[[0,0.4],[4,0.4],[4,-0.4],[0,-0.4],[0,-0.5],[4.1,-0.5],[4.1,0.5],[0,0.5]]}]}";

static Drive succeed(const char *scene, const char *sets)
{
    Drive run = drive(scene, NULL, text("planner=mppi %s", sets));
    cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS, "%.40s %s: %s %s", scene, sets,
                 outcome_names[run.result.outcome], run.result.reason);
    return run;
}

Test(mppi, drives_an_empty_road_exactly_along_its_lane)
{
    Drive run = succeed("{'duration':5,'road':{'lanes':3},'ego':{'lane':1,'s':0,'speed':25}}", "");
    cr_expect_lt(run.result.metrics[METRIC_MAX_LAT_ACCEL], 1e-3);
    cr_expect_gt(run.result.metrics[METRIC_MIN_SPEED], 24.99);
}

Test(mppi, turns_on_the_spot_to_leave_a_dead_end)
{
    Drive run = succeed(dead_end, "");
    size_t i = 0;
    while (run.moments[i].ego.pose.facing.x > 0) {
        i++;
    }
    cr_expect_lt(vec_distance(run.moments[i].ego.pose.position, (Vec2){3, 0}), 0.05);
}

Test(mppi, stays_in_the_dead_end_without_its_grid)
{
    Drive run = drive(dead_end, NULL, "planner=mppi planner.grid_guidance=false");
    cr_expect_eq(run.result.outcome, OUTCOME_STUCK);
}

/* A dead end of 6 m in pieces, of which the sensor shows only a few at a time. */
Test(mppi, remembers_walls_that_are_out_of_range)
{
    succeed("{'duration':60,'ego':{" ROBOT "},'goal':{'x':9,'y':0,'radius':0.3},'obstacles':["
            "{'x':7,'y':0,'length':0.2,'width':2},"
            "{'x':6,'y':1,'length':2,'width':0.2},{'x':6,'y':-1,'length':2,'width':0.2},"
            "{'x':4,'y':1,'length':2,'width':0.2},{'x':4,'y':-1,'length':2,'width':0.2},"
            "{'x':2,'y':1,'length':2,'width':0.2},{'x':2,'y':-1,'length':2,'width':0.2}]}",
            "sim.sensor_range=2");
}

Test(mppi, stops_short_of_a_goal_that_cannot_be_reached)
{
    Drive run = drive("{'duration':30,'ego':{" ROBOT "},'goal':{'x':5,'y':0,'radius':0.2},"
                      "'obstacles':[{'x':5,'y':0,'radius':1}]}",
                      NULL, "planner=mppi sim.stuck_time=4");
    cr_expect_eq(run.result.outcome, OUTCOME_STUCK);
    cr_expect_gt(run.moments[run.count - 1].ego.pose.position.x, 3);
}

Test(mppi, reaches_a_finish_line_beyond_its_grid)
{
    succeed("{'duration':20,'ego':{" ROBOT "},'goal':{'x':20},"
            "'obstacles':[{'x':6,'y':0,'radius':0.6},{'x':15,'y':0.8,'radius':0.6}]}",
            "planner.grid_side=48");
}

Test(mppi, turns_a_car_round_on_open_ground)
{
    succeed("{'duration':30,'ego':{'speed':0,'target_speed':6,'heading':3},"
            "'goal':{'x':30,'y':0,'radius':1},'obstacles':[{'x':15,'y':5,'radius':3}]}",
            "tracker=pure-pursuit");
}

Test(mppi, avoids_a_vehicle_on_a_collision_course)
{
    cr_expect_gt(succeed("meeting-yield", "").result.metrics[METRIC_MIN_CLEARANCE], 1);
}

Test(mppi, overtakes_and_returns_to_its_lane)
{
    Drive run = succeed("three-lane-overtake", "tracker=pure-pursuit");
    cr_expect_lt(fabs(run.moments[run.count - 1].ego.pose.position.y), 0.05);
}

Test(mppi, pulls_out_from_rest_behind_a_parked_car)
{
    Drive run = succeed("{'duration':15,'road':{'lanes':2,'right_edge':-1.75},'goal':{'x':40},"
                        "'ego':{'speed':0,'target_speed':14},"
                        "'obstacles':[{'x':14,'y':0,'length':4.5,'width':1.8}]}",
                        "");
    cr_expect_gt(run.result.metrics[METRIC_MIN_CLEARANCE], 0.5);
}

Test(mppi, reports_a_collision_that_it_cannot_avoid)
{
    Drive run = drive("{'duration':5,'ego':{'speed':10,'vehicle':'tracked'},"
                      "'obstacles':[{'x':6,'y':0,'length':0.1,'width':60}]}",
                      NULL, "planner=mppi");
    cr_expect_gt(run.result.metrics[METRIC_PLAN_FAILURES], 0);
}

Test(mppi, a_seed_decides_the_run)
{
    double first = succeed(dead_end, "seed=1").result.metrics[METRIC_PATH_LENGTH];
    cr_expect(succeed(dead_end, "seed=1").result.metrics[METRIC_PATH_LENGTH] == first);
    cr_expect(succeed(dead_end, "seed=2").result.metrics[METRIC_PATH_LENGTH] != first);
}

/* Lengths times k and times times its root leave every acceleration as it is. */
Test(mppi, takes_a_doorway_alike_at_any_scale)
{
    static const double scales[] = {1, 0.2, 3};
    double usual = NAN;
    for (size_t i = 0; i < COUNT_OF(scales); i++) {
        const double k = scales[i];
        const double root = sqrt(k);
        const char *scene =
            text("{'duration':60,'ego':{'speed':0,'target_speed':%g,'vehicle':{'kind':'tracked',"
                 "'length':%g,'width':%g,'max_yaw_rate':%g,'max_yaw_accel':%g}},"
                 "'goal':{'x':%g,'y':0,'radius':%g},'obstacles':["
                 "{'x':%g,'y':%g,'length':%g,'width':%g},{'x':%g,'y':%g,'length':%g,'width':%g}]}",
                 4 * root, 4 * k, 2.2 * k, 1.2 / root, 3 / k, 40 * k, 2 * k, 20 * k, 23 * k, k,
                 30 * k, 20 * k, -11 * k, k, 30 * k);
        double time = succeed(scene, "").result.metrics[METRIC_DURATION] / root;
        usual = given_or(usual, time);
        cr_expect_lt(fabs(time / usual - 1), 0.15, "scale %g: %g s, not %g", k, time, usual);
    }
}

/* The margin leaves 17 mm on each side, far less than a cell. */
Test(mppi, finds_a_door_that_just_fits_wherever_it_lies_among_the_cells)
{
    for (int i = 0; i < 4; i++) {
        const double y = 0.5 + 0.017 * i;
        succeed(text("{'duration':20,'ego':{" ROBOT "},'goal':{'x':3.5,'y':0,'radius':0.5},"
                     "'obstacles':[{'polygon':[[2,%g],[2,1.5],[-1,1.5],[-1,-1],[2,-1],[2,%g],"
                     "[2.1,%g],[2.1,-1.1],[-1.1,-1.1],[-1.1,1.6],[2.1,1.6],[2.1,%g]]}]}",
                     y + 0.275, y - 0.275, y - 0.275, y + 0.275),
                "");
    }
}

/* There is room to stop, but none to pass on the road. */
Test(mppi, does_not_leave_the_road_to_pass)
{
    Drive run = drive("{'duration':6,'road':{'lanes':1,'right_edge':-1.75},'ego':{'speed':20},"
                      "'obstacles':[{'x':36,'y':0.7}]}",
                      NULL, "planner=mppi");
    cr_expect_eq(run.result.outcome, OUTCOME_SUCCESS);
}

Test(mppi, allows_for_a_pedestrian_who_stops_in_its_lane)
{
    succeed("{'duration':20,'road':{'lanes':2,'right_edge':-1.75},'ego':{'speed':7.5},"
            "'goal':{'x':45},'obstacles':[{'x':27,'y':-5.8,'length':0.5,'width':0.5,"
            "'waypoints':[[3,27,0.3],[6.5,27,0.3],[13,27,9]]}]}",
            "sim.sensor_delay=0.2 sim.actuation_delay=0.1 sim.position_noise=0.05 "
            "sim.speed_noise=0.1");
}

/* The door is 1.25 widths, and the vehicle twice as long as wide. */
Test(mppi, lines_up_with_a_narrow_door_that_it_comes_to_from_the_side)
{
    for (int y = -14; y <= 14; y += 14) {
        succeed(text("{'duration':60,'ego':{'y':%d,'speed':0,'target_speed':5,'vehicle':{'kind':"
                     "'tracked','length':6,'width':3}},'goal':{'x':36,'y':12,'radius':3},"
                     "'obstacles':[{'polygon':[[20,1.875],[20,20],[-8,20],[-8,-20],[20,-20],"
                     "[20,-1.875],[21,-1.875],[21,-21],[-9,-21],[-9,21],[21,21],[21,1.875]]}]}",
                     y),
                "");
    }
}

Test(mppi, takes_a_door_under_a_long_actuation_delay)
{
    succeed("{'duration':15,'ego':{'heading':-0.55," ROBOT "},'goal':{'x':5,'y':0,'radius':0.4},"
            "'obstacles':[{'x':3,'y':5.35,'length':0.2,'width':10},"
            "{'x':3,'y':-5.35,'length':0.2,'width':10}]}",
            "sim.actuation_delay=0.4");
}

/* It sees 3 m beyond its bumper. */
Test(mppi, drives_no_faster_than_a_short_sensor_range_allows)
{
    succeed("{'duration':40,'ego':{'speed':0,'target_speed':8,'vehicle':'tracked'},"
            "'goal':{'x':45,'y':0,'radius':2},'obstacles':[{'x':30,'y':0,'length':4,'width':2}]}",
            "sim.sensor_range=5");
}

Test(mppi, stops_straight_behind_an_obstacle_that_leaves_no_room_to_pass)
{
    Drive run = drive("{'duration':6,'road':{'lanes':1,'right_edge':-1.75},'ego':{'speed':20},"
                      "'obstacles':[{'x':38,'y':0.3}]}",
                      NULL, "planner=mppi");
    cr_expect_eq(run.result.outcome, OUTCOME_SUCCESS);
    cr_expect_lt(run.result.metrics[METRIC_MAX_HEADING], 0.03);
}

/* The wall is 40 m long. Its door is 1.25 widths, and then 1.12, for which the margin is too wide.
 */
Test(mppi, takes_a_narrow_door_rather_than_a_long_way_round_only_if_it_fits)
{
    static const double doors[] = {0.5375, 0.48};
    for (size_t i = 0; i < COUNT_OF(doors); i++) {
        const double y = 10 + 0.5 * doors[i];
        Drive run = succeed(text("{'duration':40,'ego':{'y':0.3," ROBOT
                                 "},'goal':{'x':6,'y':0,'radius':0.4},"
                                 "'obstacles':[{'x':3,'y':%g,'length':0.2,'width':20},{'x':3,'y':%"
                                 "g,'length':0.2,'width':20}]}",
                                 y, -y),
                            "");
        cr_expect_eq(run.result.metrics[METRIC_PATH_LENGTH] < 7, i == 0, "door %g", doors[i]);
    }
}
