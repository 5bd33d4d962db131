#include "support/check.h"
#include "support/rig.h"
#include "support/sample_plans.h"
#include "trackers/kinematic_mpc/model.h"

static void assert_slopes(LinearisedRate at, const LinearisedRate heading[2],
                          const LinearisedRate steer[2], double h)
{
    assert_near(at.by_heading, (heading[1].value - heading[0].value) / (2 * h), 1e-7);
    assert_near(at.by_steer, (steer[1].value - steer[0].value) / (2 * h), 1e-7);
}

Test(kinematic_mpc, the_jacobian_matches_finite_differences)
{
    const double h = 1e-5;
    Random random = random_stream(1, "rolling");
    for (int trial = 0; trial < 200; trial++) {
        CarChassis car = {.front_axle = random_uniform(&random, 0.5, 3)};
        car.rear_axle = random_uniform(&random, 0.5, 3);
        double heading = random_uniform(&random, -PI, PI);
        double steer = random_uniform(&random, -1, 1);
        KinematicRates at = kinematic_rates(&car, heading, steer);
        KinematicRates b[] = {kinematic_rates(&car, heading - h, steer),
                              kinematic_rates(&car, heading + h, steer)};
        KinematicRates s[] = {kinematic_rates(&car, heading, steer - h),
                              kinematic_rates(&car, heading, steer + h)};
        assert_slopes(at.across, (LinearisedRate[]){b[0].across, b[1].across},
                      (LinearisedRate[]){s[0].across, s[1].across}, h);
        assert_slopes(at.turn, (LinearisedRate[]){b[0].turn, b[1].turn},
                      (LinearisedRate[]){s[0].turn, s[1].turn}, h);
    }
}

Test(kinematic_mpc, the_model_turns_about_the_point_that_eq_28_gives)
{
    /* tan(steer) = L / R: the rear axle circles at 4 m, so the centre, 3 m ahead, at 5 m. */
    KinematicRates model =
        kinematic_rates(&(CarChassis){.front_axle = 1, .rear_axle = 3}, 0, PI / 4);
    assert_near(model.turn.value, 1.0 / 5, 1e-12);
    assert_near(model.across.value, 3.0 / 5, 1e-12);
}

Test(kinematic_mpc, the_limits_of_eq_34_hold_on_a_plan_that_asks_for_more)
{
    for (size_t m = 0; m < RIG_MODELS; m++) {
        RigCourse course = rig_course(rig_models[m], "kinematic-mpc", 1);
        course.bend = 0.25;
        course.final_speed = 3;
        course.accel = 3;
        RigReport report = rig_drive(&course);
        cr_assert_eq(report.failures, 0);
        assert_near(report.steer, 24.9 * DEGREE, 0.1 * DEGREE + 1e-12);
        assert_near(report.steer_rate * 0.05, 0.47 * DEGREE, 1e-9);

        /* Only speeding up is a hard limit, and on a straight nothing calls for the brakes. */
        course.bend = 0;
        assert_near(rig_drive(&course).force / course.rig.mission.vehicle.mass * 0.05, 0.05, 1e-9);
    }
}

Test(kinematic_mpc, a_late_car_catches_up_within_the_speed_band)
{
    Rig rig;
    Trajectory plan;
    rig_init(&rig, "kinematic", "kinematic-mpc", 10);
    rig.state.pose.position.x = -3;
    rig_start(&rig);
    sample_arc(&plan, 0, 0, 10, 0);
    while (rig.time < 25) {
        rig_follow(&rig, &plan);
        assert_near(state_speed(&rig.state), 10, 0.22);
    }
    assert_near(rig.state.pose.position.x, 10 * rig.time, 0.01);
    rig_free(&rig);
}

/* The hardest braking of a car that starts too fast for a steady plan. */
static double braking_for(double excess)
{
    RigCourse course = rig_course("kinematic", "kinematic-mpc", 20);
    rig_set(&course.rig, "accel_weight", 1e-3);
    rig_set(&course.rig, "comfort_accel", 0.3);
    course.rig.state.velocity.x += excess;
    course.duration = 5;
    return rig_drive(&course).force / course.rig.mission.vehicle.mass;
}

Test(kinematic_mpc, braking_passes_the_comfort_limit_only_beyond_the_speed_band)
{
    assert_near(braking_for(0.15), 0.3, 1e-9);
    cr_assert_gt(braking_for(2), 3);
}

Test(kinematic_mpc, follows_a_slalom_within_5_cm_whether_or_not_the_tyres_slip)
{
    for (size_t m = 0; m < RIG_MODELS; m++) {
        for (int i = 0; i < 3; i++) {
            RigCourse course = rig_slalom(rig_models[m], "kinematic-mpc", 10 + 17.5 * i, 2);
            RigReport report = rig_drive(&course);
            assert_near(report.offset, 0, 0.05);
            assert_near(report.lat_jerk, 2 * 2 * PI / 4, 0.5);
        }
    }
}

Test(kinematic_mpc, a_horizon_of_two_stages_still_returns_without_swinging)
{
    for (size_t m = 0; m < RIG_MODELS; m++) {
        RigCourse course = rig_course(rig_models[m], "kinematic-mpc", 20);
        rig_set(&course.rig, "stages", 2);
        rig_set(&course.rig, "steer_rate_limit", 2 * DEGREE);
        course.offset = 3.5;
        RigReport report = rig_drive(&course);
        assert_near(report.overshoot, 0, 0.1);
        assert_near(report.final_offset, 0, 0.01);
    }
}

Test(kinematic_mpc, tells_planners_of_its_limits_and_leaves_them_the_whole_braking)
{
    Rig rig;
    rig_init(&rig, "kinematic", "kinematic-mpc", 0);
    DriveLimits limits = {3, 8, INFINITY, 0.6, 0.6};
    rig.tracker->limit(rig.tracker_settings, &rig.mission, &limits);
    assert_near(limits.accel, 1, 0);
    assert_near(limits.decel, 8, 0);
    assert_near(limits.steer, 25 * DEGREE, 1e-12);
    assert_near(limits.steer_rate, 0.47 * DEGREE / 0.05, 1e-12);
}
