/* The default vehicle has a gauge of 1.76 m and 2.6 m of track on the ground. */
#include "base/random.h"
#include "support/check.h"
#include "world/tracks.h"

static Vehicle vehicle_of(VehicleKind kind)
{
    Vehicle vehicle = {0};
    param_defaults(vehicle_params(kind), &vehicle);
    return vehicle;
}

Test(tracks, the_inner_track_is_held_back_below_the_free_radius_and_pulls_above_it)
{
    Vehicle vehicle = vehicle_of(VEHICLE_TRACKED);
    Tracks tracks = tracks_of(&vehicle, 0.85);
    /* The inner track is free where mu L / (2 B) = f. */
    double free_radius = 1.76 * (0.6 * 2.6 / (2 * 1.76 * 0.05) - 0.925) / 0.15;
    for (int side = -1; side <= 1; side += 2) {
        double drags[3];
        for (int i = 0; i < 3; i++) {
            double radius = free_radius + 0.1 * (i - 1);
            drags[i] = side * tracks_turning_drag(&tracks, 0.1 * radius, 0.1 * side);
        }
        cr_assert_gt(drags[0], 0.05 * GRAVITY);
        assert_near(drags[1], 0.05 * GRAVITY, 1e-9);
        cr_assert_lt(drags[2], 0.05 * GRAVITY);
    }
    assert_near(tracks_turning_drag(&tracks, 5, 0), 0, 0);
}

Test(tracks, the_implicit_yaw_step_balances_skew_inertia_and_drag)
{
    Vehicle vehicle = vehicle_of(VEHICLE_TRACKED);
    Tracks tracks = tracks_of(&vehicle, 0.85);
    Random random = random_stream(4, "tracks");
    for (int i = 0; i < 1000; i++) {
        double speed = random_uniform(&random, 0.001, 15);
        double before = random_uniform(&random, -1, 1);
        double skew = random_uniform(&random, -9, 9);
        double after = tracks_yaw_rate_after(&tracks, speed, before, skew, 0.1);
        double mu = 0.6 / (0.925 + 0.15 * speed / fabs(after) / 1.76);
        double moment = 2500 * skew * 0.88 - copysign(mu * 2500 * GRAVITY * 2.6 / 4, after);
        assert_near(2500 * (16 + 2.2 * 2.2) / 12 * (after - before) / 0.1, moment, 1e-6);
    }
    assert_near(tracks_yaw_rate_after(&tracks, 0, 0, 4, 0.1), 0, 0);
}

Test(tracks, the_yaw_rate_is_limited_by_drive_grip_tipping_and_power_in_turn)
{
    Vehicle vehicle = vehicle_of(VEHICLE_TRACKED);
    assert_near(vehicle_yaw_rate_limit(&vehicle, 0.85, 0), 1.2, 0);
    assert_near(vehicle_max_curvature(&vehicle), vehicle_curvature_limit(&vehicle, 0.85, 0), 1e-9);
    assert_near(vehicle_yaw_rate_limit(&vehicle, 0.3, 10), 0.3 * GRAVITY / 10, 1e-12);
    vehicle.tracked.mass_height = 2.2;
    assert_near(vehicle_curvature_limit(&vehicle, 0.85, 10), 0.4 * GRAVITY / 100, 1e-12);
    vehicle.tracked.motor_power = 20000;
    double yaw_rate = vehicle_yaw_rate_limit(&vehicle, 0.85, 10);
    double mu = 0.6 / (0.925 + 0.15 * 10 / yaw_rate / 1.76);
    double outer_force = 2500 * GRAVITY * (0.05 / 2 + mu * 2.6 / (4 * 1.76));
    assert_near(outer_force * (10 + 0.88 * yaw_rate), 0.9 * 20000, 0.1);
}

Test(tracks, acceleration_falls_with_speed_once_power_limits_it)
{
    Vehicle vehicle = vehicle_of(VEHICLE_TRACKED);
    assert_near(vehicle_accel_limit(&vehicle, 0.85, 0), 2.5, 0);
    assert_near(vehicle_accel_limit(&vehicle, 0.85, 12), 72000.0 / 12 / 2500 - 0.05 * GRAVITY,
                1e-12);
    assert_near(vehicle_accel_limit(&vehicle, 0.85, 100), 0, 0);
}

Test(tracks, a_vehicle_of_any_proportions_can_pivot_with_the_defaults)
{
    Random random = random_stream(5, "tracks");
    for (int i = 0; i < 200; i++) {
        Vehicle vehicle = vehicle_of(VEHICLE_TRACKED);
        vehicle.length = random_uniform(&random, 0.3, 12);
        vehicle.width = random_uniform(&random, 0.3, 4);
        vehicle.mass = random_uniform(&random, 20, 60000);
        double friction = random_uniform(&random, 0.05, 1.2);
        assert_near(vehicle_yaw_rate_limit(&vehicle, friction, 0), 1.2, 0);
    }
}

Test(tracks, a_car_answers_the_same_questions_from_its_steering_and_grip)
{
    Vehicle car = vehicle_of(VEHICLE_CAR);
    assert_near(vehicle_curvature_limit(&car, 0.85, 0), 1 / hypot(2.81 / tan(0.6), 1.795), 1e-12);
    assert_near(vehicle_yaw_rate_limit(&car, 0.85, 0), 0, 0);
    assert_near(vehicle_yaw_rate_limit(&car, 0.85, 20), 0.85 * GRAVITY / 20, 1e-12);
    assert_near(vehicle_accel_limit(&car, 0.2, 20), 0.2 * GRAVITY, 1e-12);
}
