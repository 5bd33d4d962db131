/* The tracked models against closed forms and GSL's solver, in newtons and for each track. */
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

#include "models/skid.h"
#include "support/check.h"
#include "support/rig.h"

static const double mass = 2500, inertia = 2500 * (16 + 2.2 * 2.2) / 12;
static const double gauge = 1.76, contact = 2.6, lever = 0.025, efficiency = 0.9;
static const double rolling = 0.05 * 2500 * GRAVITY / 2; /* N on each track */

static double turning_moment(double speed, double yaw_rate)
{
    double mu = yaw_rate != 0 ? 0.6 / (0.925 + 0.15 * speed / fabs(yaw_rate) / gauge) : 0;
    return copysign(mu * mass * GRAVITY * contact / 4, yaw_rate);
}

static double channel(const Rig *rig, size_t first, TrackSide side)
{
    return rig->state.channels[first + side];
}

Test(tracked, a_steady_command_drives_a_circle_at_any_step)
{
    const double steps[] = {0.01, 0.05, 0.5};
    for (size_t i = 0; i < 2 * COUNT_OF(steps); i++) {
        Rig rig;
        rig_init(&rig, rig_tracked_models[i % 2], NULL, 5);
        rig.mission.step = steps[i / 2];
        rig.state.yaw_rate = 0.5;
        rig_start(&rig);
        rig_hold(&rig, (Command){.yaw_rate = 0.5}, 10);
        assert_near(rig.state.pose.position.x, 10 * sin(5), 1e-6);
        assert_near(rig.state.pose.position.y, 10 - 10 * cos(5), 1e-6);
        assert_near(rig.state.lat_accel, 2.5, 1e-12);
        assert_near(channel(&rig, SKID_CHANNEL_SPEED, TRACK_LEFT), 5 - 0.25 * gauge, 1e-12);
        assert_near(channel(&rig, SKID_CHANNEL_SPEED, TRACK_RIGHT), 5 + 0.25 * gauge, 1e-12);
        rig_free(&rig);
    }
}

Test(tracked, a_straight_run_takes_the_torque_of_inertia_and_rolling_resistance)
{
    Rig rig;
    rig_init(&rig, "tracked", NULL, 0);
    rig_start(&rig);
    rig_hold(&rig, (Command){.accel = 2}, 3);
    assert_near(rig.state.pose.position.x, 9, 1e-9);
    for (TrackSide side = 0; side < TRACK_COUNT; side++) {
        assert_near(channel(&rig, SKID_CHANNEL_TORQUE, side), (mass + rolling) * lever / efficiency,
                    1e-9);
        assert_near(channel(&rig, SKID_CHANNEL_POWER, side), (mass + rolling) * 6 / efficiency,
                    1e-6);
    }
    rig_free(&rig);
}

Test(tracked, at_full_power_energy_grows_evenly_and_resistance_sets_the_top_speed)
{
    for (int resisted = 0; resisted < 2; resisted++) {
        Rig rig;
        rig_init(&rig, "tracked", NULL, 5);
        rig.mission.vehicle.tracked.motor_power = 8000;
        rig.mission.vehicle.tracked.rolling_resistance = 0.05 * resisted;
        rig_start(&rig);
        rig_hold(&rig, (Command){.accel = 9}, resisted ? 300 : 10);
        double power = 8000 * efficiency;
        assert_near(rig.state.velocity.x, resisted ? power / rolling : sqrt(25 + 40 * power / mass),
                    0.005);
        assert_near(channel(&rig, SKID_CHANNEL_POWER, TRACK_LEFT), 8000, 1e-6);
        rig_free(&rig);
    }
}

Test(tracked, steady_turns_take_the_forces_of_each_regime)
{
    const double free_radius = gauge * (0.6 * contact / (2 * gauge * 0.05) - 0.925) / 0.15;
    const struct {
        double radius;
        double inner_runs, inner_pushes; /* the signs of its speed and its force */
    } cases[] = {{0, -1, -1}, {0.5, -1, -1},       {gauge / 2, 0, -1},
                 {10, 1, -1}, {free_radius, 1, 0}, {110, 1, 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Rig rig;
        double yaw_rate = 0.125;
        double speed = yaw_rate * cases[i].radius;
        rig_init(&rig, "tracked", NULL, speed);
        rig.mission.vehicle.tracked.track_gauge = gauge;
        rig.state.yaw_rate = yaw_rate;
        rig_start(&rig);
        rig_hold(&rig, (Command){.yaw_rate = yaw_rate}, 2);
        double skew = turning_moment(speed, yaw_rate) / gauge;
        double inner = cases[i].inner_runs * rolling - skew;
        double losses = cases[i].inner_runs * inner < 0 ? efficiency : 1 / efficiency;
        cr_assert_eq((inner > 1e-6) - (inner < -1e-6), (int)cases[i].inner_pushes);
        assert_near(channel(&rig, SKID_CHANNEL_TORQUE, TRACK_LEFT), inner * lever * losses, 1e-6);
        assert_near(channel(&rig, SKID_CHANNEL_TORQUE, TRACK_RIGHT),
                    (rolling + skew) * lever / efficiency, 1e-6);
        rig_free(&rig);
    }
}

Test(tracked, a_pivot_gains_yaw_rate_with_the_torque_left_over_and_not_at_all_without_any)
{
    const double torques[] = {150, 200};
    for (size_t i = 0; i < COUNT_OF(torques); i++) {
        Rig rig;
        rig_init(&rig, "tracked", NULL, 0);
        rig.mission.vehicle.tracked.motor_torque = torques[i];
        rig_start(&rig);
        rig_hold(&rig, (Command){.yaw_rate = -1.2}, 2);
        double moment = (torques[i] * efficiency / lever - rolling) * gauge - turning_moment(0, 1);
        assert_near(rig.state.heading, -2 * fmax(moment, 0) / inertia, 1e-9);
        assert_near(vec_length(rig.state.pose.position), 0, 0);
        rig_free(&rig);
    }
}

Test(tracked, braking_takes_v_squared_over_2a_and_ends_perfectly_still)
{
    for (size_t m = 0; m < COUNT_OF(rig_tracked_models); m++) {
        Rig rig;
        rig_init(&rig, rig_tracked_models[m], NULL, 14.9);
        rig_start(&rig);
        rig_hold(&rig, (Command){.accel = -9}, 30);
        assert_near(rig.state.pose.position.x, 14.9 * 14.9 / 10, 1e-9);
        cr_assert(state_speed(&rig.state) == 0 && rig.state.accel == 0 && rig.state.heading == 0);
        double torque = channel(&rig, SKID_CHANNEL_TORQUE, TRACK_LEFT);
        cr_assert(m == 0 ? isnan(torque) : torque == 0);
        rig_free(&rig);
    }
}

enum {
    X,
    Y,
    HEADING,
    SPEED,
    YAW_RATE,
    STATES
};

/* Eq. 3 for a left turn in which a 10 kW motor gives its all, and the inner track is held back so
 * that the yaw rate follows the command. */
static int power_limited(double time, const double *y, double *rate, void *given)
{
    (void)time;
    double yaw_accel = *(const double *)given;
    double outer = 10000 * efficiency / (y[SPEED] + 0.5 * gauge * y[YAW_RATE]);
    double inner =
        outer - 2 * (inertia * yaw_accel + turning_moment(y[SPEED], y[YAW_RATE])) / gauge;
    rate[X] = y[SPEED] * cos(y[HEADING]);
    rate[Y] = y[SPEED] * sin(y[HEADING]);
    rate[HEADING] = y[YAW_RATE];
    rate[SPEED] = (outer + inner - 2 * rolling) / mass;
    rate[YAW_RATE] = yaw_accel;
    return GSL_SUCCESS;
}

static double distance_from_gsl(double step)
{
    Rig rig;
    rig_init(&rig, "tracked", NULL, 8);
    rig.mission.step = step;
    rig.mission.vehicle.tracked.motor_power = 10000;
    rig_start(&rig);
    double yaw_accel = 0.1;
    gsl_odeiv2_system system = {power_limited, NULL, STATES, &yaw_accel};
    gsl_odeiv2_driver *solver =
        gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 1e-3, 1e-11, 0);
    double y[STATES] = {[SPEED] = 8};
    double time = 0;
    cr_assert_eq(gsl_odeiv2_driver_apply(solver, &time, 4, y), GSL_SUCCESS);
    while (rig.time < 4 - 1e-9) {
        rig_step(&rig, (Command){.accel = 9, .yaw_rate = yaw_accel * (rig.time + step)});
    }
    gsl_odeiv2_driver_free(solver);
    rig_free(&rig);
    return vec_distance(rig.state.pose.position, (Vec2){y[X], y[Y]});
}

Test(tracked, a_tightening_turn_at_full_power_agrees_with_gsl)
{
    assert_near(distance_from_gsl(0.25), 0, 0.03);
    assert_near(distance_from_gsl(0.05), 0, 0.03);
    assert_near(distance_from_gsl(0.001), 0, 0.003);
}

Test(tracked, any_vehicle_under_any_commands_keeps_its_limits_and_mirrors)
{
    Random random = random_stream(11, "tracks");
    for (int trial = 0; trial < 600; trial++) {
        Rig rig;
        rig_init(&rig, rig_tracked_models[trial % 2], NULL, 0);
        rig_randomize(&rig, &random);
        Rig mirror = rig;
        rig_start(&rig);
        rig_start(&mirror);
        const Vehicle *vehicle = &rig.mission.vehicle;
        for (int i = 0; i < 40; i++) {
            Command command = {.accel = random_uniform(&random, -9, 9),
                               .yaw_rate = random_uniform(&random, -3, 3)};
            rig_step(&rig, command);
            rig_step(&mirror, (Command){.accel = command.accel, .yaw_rate = -command.yaw_rate});
            assert_that(rig_is_finite(&rig) && rig.state.velocity.x >= 0, "trial %d", trial);
            assert_that(rig.state.velocity.x <= vehicle->max_speed + 1e-9, "trial %d", trial);
            assert_near(mirror.state.heading, -rig.state.heading, 1e-9);
            for (TrackSide side = 0; trial % 2 == 1 && side < TRACK_COUNT; side++) {
                assert_near(channel(&rig, SKID_CHANNEL_TORQUE, side), 0,
                            1.000001 * vehicle->tracked.motor_torque);
                assert_near(channel(&rig, SKID_CHANNEL_POWER, side), 0,
                            1.000001 * vehicle->tracked.motor_power);
            }
        }
        rig_free(&rig);
        rig_free(&mirror);
    }
}
