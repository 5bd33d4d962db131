/* Closed-loop runs of the things that spacetime is for. */
#include "base/random.h"
#include "base/text.h"
#include "support/check.h"
#include "support/drive.h"

/* One lane along x, 3.5 m wide, from -50 to 250 m. */
static const char *lane_scene(double speed, const char *goal_state, const char *obstacles)
{
    return text(
        "{'format':1,'name':'test','duration':30,'ego':{'x':0,'y':0,'heading':0,'speed':%g},"
        "'road':{'lanelets':[{'id':'a','bounds':[[-50,1.75,-50,-1.75],[250,1.75,250,-1.75]]}]},"
        "'goal':{'states':[%s]},'obstacles':[%s]}",
        speed, goal_state, obstacles);
}

static void expect_success(Drive run, const char *what)
{
    cr_expect_eq(run.result.outcome, OUTCOME_SUCCESS, "%s: %s %s", what,
                 outcome_names[run.result.outcome], run.result.reason);
}

Test(spacetime, meets_a_small_goal_at_one_instant_with_a_given_speed)
{
    Random random = random_stream(1, "goals");
    for (int i = 0; i < 6; i++) {
        /* An even change of speed gets there, so each can be met. */
        double from = random_uniform(&random, 0, 12);
        double to = random_uniform(&random, 3, 14);
        double time = 0.1 * random_int(&random, 50, 140);
        char state[200] = "";
        text_append(state, sizeof state,
                    "{'time':[%g,%g],'speed':[%g,%g],'areas':[{'x':%g,'y':0,'radius':1}]}", time,
                    time, to - 0.5, to + 0.5, 0.5 * (from + to) * time);
        expect_success(drive(lane_scene(from, state, ""), "commonroad", NULL), state);
    }
}

Test(spacetime, stops_for_a_wall_and_for_the_end_of_the_map_after_it_has_missed_its_goal)
{
    /* The first is too near to slow down for, and the second is beside the road. */
    static const char *const goals[] = {
        "{'time':[0,500],'speed':[0,1],'areas':[{'x':4,'y':0,'radius':1}]}",
        "{'time':[0,500],'areas':[{'x':20,'y':30,'radius':2}]}"};
    static const char *const walls[] = {"{'x':120,'y':0,'heading':0,'length':2,'width':8}", ""};
    for (size_t i = 0; i < COUNT_OF(goals); i++) {
        Drive run = drive(lane_scene(20, goals[i], walls[i]), "commonroad", NULL);
        cr_expect(run.result.outcome == OUTCOME_STUCK || run.result.outcome == OUTCOME_TIMEOUT,
                  "%s: %s", goals[i], outcome_names[run.result.outcome]);
    }
}

Test(spacetime, keeps_ahead_of_a_recorded_follower)
{
    const char *follower = "{'length':4.5,'width':1.8,'recording':[[0,-20,0,0,14],[8,92,0,0,14]]}";
    static const char *const configs[] = {"commonroad", "commonroad-offline"};
    for (size_t i = 0; i < COUNT_OF(configs); i++) {
        expect_success(
            drive(lane_scene(8, "{'time':[8,8]}", follower), configs[i], "ego.target_speed=8"),
            configs[i]);
    }
}

Test(spacetime, with_foresight_avoids_a_car_that_appears_too_near_to_stop_for)
{
    /* At 15 m/s the nose is 3 m from it when it appears. */
    const char *scene =
        lane_scene(15, "{'time':[6,6]}",
                   "{'length':4.5,'width':1.8,'recording':[[3,52.5,0,0,0],[6,52.5,0,0,0]]}");
    cr_expect_eq(drive(scene, "commonroad", NULL).result.outcome, OUTCOME_COLLISION);
    expect_success(drive(scene, "commonroad-offline", NULL), "offline");
}

/* A quarter turn of 6 m radius in a lane of 3 m. With its centre on the lane's, the body's outer
 * front corner would be over the edge. */
Test(spacetime, keeps_its_whole_body_within_a_tight_turn_from_rest)
{
    char bounds[2048] = "[-10,1.5,-10,-1.5]";
    for (int i = 0; i <= 18; i++) {
        Vec2 out = vec_from_angle((5 * i - 90) * DEGREE);
        text_append(bounds, sizeof bounds, ",[%g,%g,%g,%g]", 4.5 * out.x, 6 + 4.5 * out.y,
                    7.5 * out.x, 6 + 7.5 * out.y);
    }
    Drive run =
        drive(text("{'format':1,'name':'test','duration':12,'ego':{'x':-3,'y':0,'heading':0,'speed'"
                   ":0,'vehicle':'commonroad-2'},"
                   "'road':{'lanelets':[{'id':'a','bounds':[%s,[4.5,80,7.5,80]]}]},"
                   "'goal':{'states':[{'time':[0,12],'areas':[{'x':6,'y':18,'radius':2}]}]}}",
                   bounds),
              "commonroad", NULL);
    expect_success(run, "turn");
    for (size_t i = 0; i < run.count; i++) {
        Box body = box_at(run.moments[i].ego.pose, 4.508, 1.61);
        assert_that(box_point_gap(&body, (Vec2){0, 6}) > 4.5, "a side is over the inner edge");
        Vec2 corners[4];
        box_corners(&body, corners);
        for (size_t k = 0; k < 4; k++) {
            Vec2 out = {greater(corners[k].x, 0), lesser(corners[k].y - 6, 0)};
            assert_that(vec_length(out) < 7.5, "a corner is over the outer edge");
        }
    }
}

Test(spacetime, passes_a_narrow_gap_at_a_crawl_and_at_speed)
{
    static const double speeds[] = {1, 4, 12};
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        double x = 15 + 3 * speeds[i];
        const char *scene =
            text("{'format':1,'name':'test','duration':45,'goal':{'s':%g},'ego':{'x':0,'y':-1.75,'"
                 "speed':%g},"
                 "'road':{'lanes':2,'lane_width':3.5,'right_edge':-3.5},'obstacles':["
                 "{'x':%g,'y':-2.5,'length':4.5,'width':1.8},{'x':%g,'y':2.5,'length':4.5,'width':"
                 "1.8}]}",
                 x + 8, speeds[i], x, x);
        expect_success(drive(scene, NULL, "planner=spacetime"), scene);
    }
}

Test(spacetime, allows_for_brakes_that_act_late)
{
    /* A child would meet the middle of the nose in 0.9 s; full braking stops short of it. */
    for (int speed = 5; speed <= 7; speed += 2) {
        const char *scene =
            text("{'format':1,'name':'test','duration':10,'goal':{'s':20},'ego':{'x':0,'y':0,'"
                 "speed':%d},"
                 "'road':{'lanes':1,'lane_width':3.5,'right_edge':-1.75},'obstacles':["
                 "{'x':%g,'y':-1.98,'heading':1.5708,'speed':2.2,'length':0.7,'width':0.3}]}",
                 speed, 2.4 + 0.9 * speed);
        expect_success(drive(scene, NULL, "planner=spacetime sim.actuation_delay=0.1"), scene);
    }
    Drive course = drive("iso-3888-2", NULL, "planner=spacetime sim.actuation_delay=0.2");
    cr_expect_neq(course.result.outcome, OUTCOME_COLLISION);
}

Test(spacetime, reports_no_plan_when_it_cannot_stop_in_time)
{
    Drive run =
        drive(lane_scene(25, "{'time':[6,6]}", "{'x':22,'y':0,'heading':0,'length':4.5,'width':3}"),
              "commonroad", NULL);
    cr_expect_eq(run.result.outcome, OUTCOME_COLLISION);
    cr_expect_gt(run.result.metrics[METRIC_PLAN_FAILURES], 0);
    /* Braking at 6 m/s2 over the 17.5 m leaves 20.4 m/s. */
    cr_expect_lt(state_speed(&run.moments[run.count - 1].ego), 20.4);
}
