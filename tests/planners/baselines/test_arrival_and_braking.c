#include "base/random.h"
#include "base/text.h"
#include "planners/baselines/sampled_path.h"
#include "support/check.h"
#include "support/drive.h"

static const char *const planners[] = {"dwa", "bezier"};
static const char *const kinds[] = {"car", "tracked"};

static RunResult succeed(const char *scene, const char *planner, const char *sets)
{
    RunResult result = drive(scene, NULL, text("planner=%s %s", planner, sets)).result;
    assert_that(result.outcome == OUTCOME_SUCCESS, "%s %s: outcome %d in %s", planner, sets,
                (int)result.outcome, scene);
    return result;
}

static const char *from_rest(const char *kind, double speed, Vec2 goal, double radius,
                             const char *obstacles)
{
    return text("{'duration':90,'ego':{'x':0,'y':0,'speed':0,'target_speed':%g,'vehicle':{'kind':"
                "'%s'}},'goal':{'x':%g,'y':%g,'radius':%g},'obstacles':[%s]}",
                speed, kind, goal.x, goal.y, radius, obstacles);
}

Test(baselines, a_path_enters_a_disc_where_its_chord_begins)
{
    SampledPath path = {0};
    for (int i = 0; i < 3; i++) {
        sampled_path_add(&path, (Pose){{10.0 * i, 0}, {1, 0}}, 0, 10.0 * i);
    }
    assert_near(sampled_path_entry(&path, (Vec2){15, 3}, 5), 11, 1e-12);
    assert_near(sampled_path_entry(&path, (Vec2){-3, 0}, 5), 0, 0);
    cr_assert(isinf(sampled_path_entry(&path, (Vec2){15, 6}, 5)));
    cr_assert(isinf(sampled_path_entry(&path, (Vec2){26, 0}, 5)));
}

/* The arc that leaves along the heading and ends at the goal is the measure of a direct way. */
Test(baselines, a_near_goal_to_one_side_is_turned_in_to_without_a_loop)
{
    Random random = random_stream(1, "near goal");
    for (size_t i = 0; i < 24; i++) {
        double bearing = random_uniform(&random, -1.5, 1.5);
        double distance = random_uniform(&random, 8, 16) + 8 * fabs(sin(bearing));
        Vec2 goal = vec_scale(vec_from_angle(bearing), distance);
        const char *scene = from_rest(kinds[i / 2 % 2], random_uniform(&random, 2, 10), goal,
                                      random_uniform(&random, 1, 2), "");
        double driven = succeed(scene, planners[i % 2], "").metrics[METRIC_PATH_LENGTH];
        assert_that(driven < 1.1 * distance * bearing / sin(bearing), "%s: %g m in %s",
                    planners[i % 2], driven, scene);
    }
}

Test(baselines, a_goal_just_before_a_slanting_wall_is_reached_at_the_first_approach)
{
    Random random = random_stream(1, "wall");
    for (size_t i = 0; i < 16; i++) {
        double bearing = random_uniform(&random, -0.7, 0.7);
        double normal = bearing + random_uniform(&random, -0.7, 0.7);
        Vec2 goal = vec_scale(vec_from_angle(bearing), 35);
        Vec2 wall = vec_step(goal, vec_from_angle(normal), random_uniform(&random, 3.5, 6));
        const char *scene = from_rest(
            kinds[i / 2 % 2], random_uniform(&random, 3, 10), goal, 1,
            text("{'x':%g,'y':%g,'heading':%g,'length':1,'width':30}", wall.x, wall.y, normal));
        cr_assert_lt(succeed(scene, planners[i % 2], "").metrics[METRIC_PATH_LENGTH], 40);
    }
}

/* Braking at 6.5 m/s2 after 0.4 s stops short of each of them. */
Test(baselines, a_pedestrian_on_a_collision_course_is_not_hit_if_braking_is_enough)
{
    Random random = random_stream(1, "pedestrian");
    for (size_t i = 0; i < 24; i++) {
        double speed = random_uniform(&random, 8, 20);
        double gap = (square(speed) / 13 + 0.4 * speed) * random_uniform(&random, 1.05, 1.6);
        double walk = random_uniform(&random, 0.8, 2.5) * (i % 2 == 0 ? 1 : -1);
        succeed(text("{'road':{'lanes':2},'ego':{'y':-1.75,'speed':%g},'goal':{'x':%g},'obstacles':"
                     "[{'x':%g,'y':%g,'radius':0.3,'heading':%g,'speed':%g}]}",
                     speed, gap + 20, gap + 2.55, -1.75 - walk * gap / speed,
                     copysign(PI / 2, walk), fabs(walk)),
                planners[i % 6 == 0], "");
    }
}

Test(baselines, dwa_stops_behind_a_braking_leader_when_the_vehicle_lags_its_plan)
{
    Random random = random_stream(1, "leader");
    for (int seed = 0; seed < 10; seed++) {
        double speed = random_uniform(&random, 24, 30);
        succeed(text("{'duration':10,'road':{'lanes':1},'ego':{'speed':%g},'obstacles':[{'x':%g,"
                     "'y':0,'speed':%g,'events':[{'t':1,'accel':%g}]}]}",
                     speed, 4.5 + speed * random_uniform(&random, 1.2, 1.7), speed,
                     -random_uniform(&random, 4.5, 7)),
                "dwa",
                text("sim.position_noise=0.2 sim.speed_noise=0.3 sim.heading_noise=0.02 "
                     "sim.actuation_delay=0.2 seed=%d",
                     seed));
    }
}

Test(baselines, dwa_lets_a_crossing_vehicle_pass_instead_of_running_beside_it)
{
    const char *scene =
        "{'duration':36,'ego':{'x':0,'y':0,'heading':0.9791,'speed':4.7,'vehicle':"
        "{'kind':'tracked'}},'goal':{'x':39.6,'y':58.93,'radius':2},'obstacles':[{"
        "'x':-13.22,'y':47.2,'heading':-0.487,'speed':5,'length':3.8,'width':1.9}]}";
    cr_assert_lt(succeed(scene, "dwa", "").metrics[METRIC_PATH_LENGTH], 1.25 * 71);
}

Test(baselines, a_scene_and_its_vehicle_at_another_size_give_the_same_path_at_that_size)
{
    static const double sizes[] = {1, 0.2, 3};
    for (size_t i = 0; i < COUNT_OF(planners); i++) {
        double lengths[COUNT_OF(sizes)];
        for (size_t j = 0; j < COUNT_OF(sizes); j++) {
            double k = sizes[j];
            const char *scene = text(
                "{'ego':{'x':0,'y':0,'speed':0,'target_speed':%g,'vehicle':{'kind':'tracked','"
                "length'"
                ":%g,'width':%g,'max_speed':%g}},'goal':{'x':%g,'y':0,'radius':%g},'obstacles':[{'"
                "x'"
                ":%g,'y':%g,'radius':%g},{'x':%g,'y':0,'length':%g,'width':%g}]}",
                5 * k, 4 * k, 2.2 * k, 15 * k, 60 * k, 2 * k, 30 * k, k, 3 * k, 65 * k, k, 20 * k);
            lengths[j] = succeed(scene, planners[i], "").metrics[METRIC_PATH_LENGTH] / k;
            assert_near(lengths[j], lengths[0], 0.5);
        }
    }
}
