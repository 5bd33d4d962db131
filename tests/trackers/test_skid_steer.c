#include <string.h>

#include "sim/emergency.h"
#include "support/check.h"
#include "support/drive.h"
#include "support/rig.h"
#include "support/sample_plans.h"
#include "world/delay.h"

static const double steps[] = {0.01, 0.05, 0.25};
enum {
    CASES = 2 * COUNT_OF(steps)
};

/* Case `i` is one of each model at each step. */
static void start(Rig *rig, size_t i, double speed, double heading)
{
    rig_init(rig, rig_tracked_models[i % 2], "skid-steer", speed);
    rig->mission.step = steps[i / 2];
    state_set_heading(&rig->state, heading);
    rig_start(rig);
}

/* Returns the largest offset on the way. */
static double follow(Rig *rig, const Trajectory *plan, double until)
{
    double worst = 0;
    while (rig->time < until - 1e-9) {
        worst = greater(worst, fabs(rig_follow(rig, plan).offset));
    }
    return worst;
}

Test(skid_steer, holds_a_lane_change_to_two_centimetres_up_to_top_speed)
{
    const double speeds[] = {2, 5, 10, 14.5};
    Trajectory plan;
    for (size_t i = 0; i < CASES * COUNT_OF(speeds); i++) {
        Rig rig;
        start(&rig, i % CASES, speeds[i / CASES], 0);
        sample_lane_change(&plan, speeds[i / CASES], 3.5, 5);
        assert_near(follow(&rig, &plan, 9), 0, 0.02);
        rig_free(&rig);
    }
}

Test(skid_steer, follows_an_arc_from_rest_at_any_heading)
{
    Trajectory plan;
    for (size_t i = 0; i < 4 * (size_t)CASES; i++) {
        Rig rig;
        double heading = 0.7 * (double)i - 8;
        start(&rig, i % CASES, 0, heading);
        sample_arc(&plan, heading, 0.1, 0, 1);
        assert_near(follow(&rig, &plan, 6), 0, 0.01);
        assert_near(vec_distance(rig.state.pose.position, arc_position(heading, 0.1, 18)), 0, 0.02);
        rig_free(&rig);
    }
}

Test(skid_steer, stops_where_the_plan_stops_and_stays_perfectly_still)
{
    Trajectory plan;
    sample_arc(&plan, 0, 0.05, 6, -2);
    for (size_t i = 0; i < CASES; i++) {
        Rig rig;
        start(&rig, i, 6, 0);
        follow(&rig, &plan, 7);
        VehicleState parked = rig.state;
        follow(&rig, &plan, 12);
        assert_near(vec_distance(parked.pose.position, arc_position(0, 0.05, 9)), 0, 0.05);
        assert_near(vec_distance(rig.state.pose.position, parked.pose.position), 0, 0);
        assert_near(rig.state.heading, parked.heading, 0);
        rig_free(&rig);
    }
}

Test(skid_steer, closes_a_large_offset_without_overshoot)
{
    const double speeds[] = {1, 5, 14};
    Trajectory plan;
    for (size_t i = 0; i < CASES * COUNT_OF(speeds); i++) {
        Rig rig;
        start(&rig, i % CASES, speeds[i / CASES], 0);
        rig.state.pose.position.y = 3;
        sample_arc(&plan, 0, 0, speeds[i / CASES], 0);
        while (rig.time < 20) {
            assert_that(rig_follow(&rig, &plan).offset > -0.02, "case %zu overshoots", i);
        }
        assert_near(rig.state.pose.position.y, 0, 0.01);
        rig_free(&rig);
    }
}

Test(skid_steer, turns_on_the_spot_towards_a_plan_that_points_away)
{
    const double headings[] = {0.5, -1.6, 3.1};
    Trajectory plan;
    sample_arc(&plan, 0, 0, 0, 0.5);
    for (size_t i = 0; i < CASES * COUNT_OF(headings); i++) {
        Rig rig;
        start(&rig, i % CASES, 0, headings[i / CASES]);
        assert_near(follow(&rig, &plan, 10), 0, 0.01);
        assert_near(rig.state.heading, 0, 0.001);
        cr_assert_gt(rig.state.pose.position.x, 20);
        rig_free(&rig);
    }
}

Test(skid_steer, a_pivot_to_a_standing_plan_ends_at_rest_without_overshoot)
{
    Trajectory plan;
    sample_arc(&plan, 0, 0, 0, 0);
    for (size_t i = 0; i < CASES; i++) {
        Rig rig;
        start(&rig, i, 0, 1.6);
        while (rig.time < 5) {
            rig_follow(&rig, &plan);
            assert_that(rig.state.heading > -1e-3, "case %zu overshoots", i);
        }
        assert_near(rig.state.heading, 0, 1e-3);
        assert_near(rig.state.yaw_rate, 0, 0);
        assert_near(vec_length(rig.state.pose.position), 0, 0);
        rig_free(&rig);
    }
}

/* Stops at (2, 0) after 2 s, turns there by `angle` in `duration`, and sets out again. */
static void sample_corner(Trajectory *plan, double angle, double duration)
{
    plan->count = 0;
    for (int i = 0; i < 10; i++) {
        double t = 0.2 * i;
        trajectory_append(plan,
                          (TrajectoryPoint){t, {2 * t - t * t / 2, 0}, {1, 0}, 0, 2 - t, -1, 0});
    }
    for (int i = 0; i < 10; i++) {
        Vec2 tangent = vec_from_angle(0.1 * i * angle);
        trajectory_append(plan,
                          (TrajectoryPoint){2 + 0.1 * i * duration, {2, 0}, tangent, 0, 0, 0, 0});
    }
    Vec2 out = vec_from_angle(angle);
    for (int i = 0; i < 60; i++) {
        double t = 0.2 * i;
        Vec2 position = vec_step((Vec2){2, 0}, out, t * t / 4);
        trajectory_append(plan,
                          (TrajectoryPoint){2 + duration + t, position, out, 0, t / 2, 0.5, 0});
    }
}

Test(skid_steer, takes_a_corner_on_the_spot_also_when_early_late_or_rushed)
{
    const double angles[] = {0.6, -PI / 2, 2.5, -3.1};
    Trajectory plan;
    for (size_t i = 0; i < CASES * COUNT_OF(angles) * 4; i++) {
        Rig rig;
        double angle = angles[i / CASES % 4];
        size_t variant = i / CASES / 4;
        start(&rig, i % CASES, 2, 0);
        rig.state.pose.position.x = variant % 2 == 0 ? -0.1 : 0.1;
        sample_corner(&plan, angle, variant < 2 ? 4 : 0.5);
        double turned = 0;
        while (rig.time < 14) {
            rig_follow(&rig, &plan);
            turned += fabs(rig.state.yaw_rate) * rig.mission.step;
        }
        Vec2 end =
            vec_to_frame(vec_sub(rig.state.pose.position, (Vec2){2, 0}), vec_from_angle(angle));
        assert_that(end.x > 14 && fabs(end.y) < 0.01, "case %zu ends at %g, %g", i, end.x, end.y);
        assert_that(turned < fabs(angle) + 0.35, "case %zu turns by %g", i, turned);
        rig_free(&rig);
    }
}

Test(skid_steer, slows_for_a_bend_that_is_too_tight_for_the_planned_speed)
{
    Trajectory plan;
    sample_arc(&plan, 0, 0.5, 4, 0);
    Rig rig;
    start(&rig, 3, 2, 0);
    follow(&rig, &plan, 15);
    assert_near(vec_distance(rig.state.pose.position, (Vec2){0, 2}), 2, 0.05);
    rig_free(&rig);
}

Test(skid_steer, gives_a_command_for_any_vehicle_and_settings)
{
    Random random = random_stream(12, "tracks");
    Trajectory plan;
    for (int trial = 0; trial < 400; trial++) {
        Rig rig;
        rig_init(&rig, rig_tracked_models[trial % 2], "skid-steer", 0);
        rig_randomize(&rig, &random);
        rig_start(&rig);
        sample_arc(&plan, random_uniform(&random, -4, 4), random_uniform(&random, -0.3, 0.3), 5,
                   -1);
        for (int i = 0; i < 40; i++) {
            rig_follow(&rig, &plan);
            assert_that(rig_is_finite(&rig), "trial %d", trial);
        }
        rig_free(&rig);
    }
}

Test(skid_steer, promises_planners_what_the_motors_give_at_the_target_speed)
{
    Rig rig;
    rig_init(&rig, "tracked", "skid-steer", 0);
    rig.mission.target_speed = 15;
    rig.tracker->limit(rig.tracker_settings, &rig.mission, &rig.mission.limits);
    assert_near(rig.mission.limits.accel, 2 * 0.9 * 40000 / 15 / 2500 - 0.05 * GRAVITY, 1e-12);
}

Test(skid_steer, an_emergency_stop_brakes_fully_in_a_bend_and_never_pivots)
{
    const double frictions[] = {0.2, 0.85};
    for (size_t i = 0; i < COUNT_OF(frictions); i++) {
        Rig rig;
        rig_init(&rig, "tracked", NULL, 12);
        rig.mission.friction = frictions[i];
        rig_start(&rig);
        double decel = fmin(5, 0.8 * frictions[i] * GRAVITY);
        while (rig.time < 10) {
            rig_step(&rig,
                     emergency_command(&rig.mission, 0.8, &rig.state, (Command){.yaw_rate = 1}));
            assert_near(rig.state.velocity.x, fmax(12 - decel * rig.time, 0), 1e-9);
        }
        cr_assert(rig.state.heading > 0.1 && rig.state.yaw_rate == 0);
        rig_free(&rig);
    }
}

static const char *const open_ground =
    "{'format':1,'duration':15,'ego':{'speed':0,'target_speed':12,'heading':2,"
    "'vehicle':{'kind':'tracked','length':5,'width':2.5}}}";

Test(skid_steer, a_vehicle_given_by_its_size_alone_cruises_at_12_metres_a_second)
{
    const char *const stacks[] = {"model=tracked", "model=tracked-kinematic", "tracker=ideal"};
    for (size_t i = 0; i < COUNT_OF(stacks); i++) {
        Drive run = drive(open_ground, NULL, text("planner=cruise %s", stacks[i]));
        cr_assert_eq(run.result.outcome, OUTCOME_SUCCESS);
        assert_near(state_speed(&run.moments[run.count - 1].ego), 12, 0.05);
        assert_near(run.result.metrics[METRIC_MAX_LATERAL_ERROR], 0, 1e-6);
    }
}

Test(skid_steer, the_starting_state_already_has_its_track_speeds)
{
    Drive run = drive(open_ground, NULL, "planner=cruise ego.speed=7");
    assert_near(run.moments[0].ego.channels[0], 7, 0);
    assert_near(run.moments[0].ego.channels[1], 7, 0);
}

Test(skid_steer, parts_for_the_other_kind_of_vehicle_are_refused_with_the_reason)
{
    cr_assert(strstr(faults_of(open_ground, NULL, "tracker=ltv-mpc"), "runs on tracks"));
    cr_assert(strstr(faults_of(open_ground, NULL, "model=3dof"), "runs on tracks"));
    cr_assert(strstr(faults_of("parked-cars", NULL, "tracker=skid-steer"), "is a car"));
    cr_assert(strstr(faults_of("parked-cars", NULL, "model=tracked"), "is a car"));
}

/* The bends are tight, and the plan speeds up faster than the outer track allows in them. */
Test(skid_steer, does_not_chatter_while_a_track_is_saturated)
{
    Trajectory plan;
    for (int i = 0; i < 9; i++) {
        Rig rig;
        rig_init(&rig, "tracked", "skid-steer", 0.2);
        rig.mission.friction = 0.25 + 0.05 * (i % 3);
        rig_start(&rig);
        int bend = i / 3;
        sample_arc(&plan, 0, 0.6 + 0.3 * bend, 0.2, 1);
        int reversals = 0;
        double change = 0;
        while (rig.time < 3) {
            double before = rig.state.accel;
            rig_follow(&rig, &plan);
            reversals += change * (rig.state.accel - before) < -square(0.1);
            change = rig.state.accel - before;
        }
        cr_assert_leq(reversals, 3, "case %d: %d", i, reversals);
        rig_free(&rig);
    }
}

Test(skid_steer, holds_a_lane_change_to_two_centimetres_under_an_actuation_delay)
{
    for (size_t i = 0; i < 2; i++) {
        Rig rig;
        Trajectory plan;
        rig_init(&rig, rig_tracked_models[i], "skid-steer", 5);
        rig.mission.actuation_delay = 0.4;
        rig_start(&rig);
        sample_lane_change(&plan, 5, 3.5, 5);
        Arena arena = {0};
        Delay delay;
        cr_assert(delay_start(&delay, 0.4, rig.mission.step, &arena));
        while (rig.time < 9) {
            const Tracking now = {rig.time, &rig.state, &plan,
                                  trajectory_locate(&plan, rig.state.pose.position, rig.time)};
            Command command = {0};
            rig.tracker->track(rig.tracker_self, &now, &command);
            rig_step(&rig, delay_pass(&delay, command));
            assert_near(now.fix.offset, 0, 0.02);
        }
        arena_free(&arena);
        rig_free(&rig);
    }
}
