#include "support/check.h"
#include "support/rig.h"

Test(three_dof, steady_yaw_gain_is_v_over_l_plus_k_v_squared)
{
    double understeer = 1270 / 2.81 * (1.795 / 112000 - 1.015 / 68000);
    const double speeds[] = {0.5, 5, 20, 45, 54};
    for (size_t i = 0; i < 2 * COUNT_OF(speeds); i++) {
        Rig rig;
        rig_init(&rig, rig_models[1 + i % 2], NULL, speeds[i / 2]);
        rig_start(&rig);
        rig_hold(&rig, (Command){.accel = 0, .steer = 1e-4}, 8);
        double speed = rig.state.velocity.x;
        double gain = speed / (2.81 + understeer * square(speed));
        assert_near(rig.state.yaw_rate / 1e-4, gain, 1e-3 * gain);
        rig_free(&rig);
    }
}

Test(three_dof, acceleration_reaches_the_friction_circle_and_stays_inside_it)
{
    for (int i = 0; i < 6; i++) {
        Rig rig;
        rig_init(&rig, rig_models[1 + i % 2], NULL, 30);
        rig.mission.friction = 0.4;
        rig_start(&rig);
        double most = 0;
        while (rig.time < 6) {
            rig_step(&rig, (Command){.accel = 3.0 * (i % 3 - 1), .steer = 0.03 * rig.time});
            most = greater(most, hypot(rig.state.accel, rig.state.lat_accel));
        }
        cr_assert_leq(most, 0.4 * GRAVITY + 1e-9);
        cr_assert_geq(most, 0.95 * 0.4 * GRAVITY);
        rig_free(&rig);
    }
}

static double kinetic_energy(const Rig *rig)
{
    const Vehicle *car = &rig->mission.vehicle;
    return 0.5 * (car->mass * square(state_speed(&rig->state)) +
                  car->yaw_inertia * square(rig->state.yaw_rate));
}

Test(three_dof, a_braked_spin_only_loses_energy_and_ends_at_rest)
{
    for (int i = 0; i < 8; i++) {
        Rig rig;
        rig_init(&rig, rig_models[1 + i % 2], NULL, 45);
        rig.state.yaw_rate = 3 + i;
        rig_start(&rig);
        bool backwards = false;
        while (rig.time < 25) {
            double before = kinetic_energy(&rig);
            rig_step(&rig, (Command){.accel = -3, .steer = 0.2});
            assert_that(kinetic_energy(&rig) <= before, "energy rises at %g s", rig.time);
            backwards = backwards || rig.state.velocity.x < -5;
        }
        cr_assert(backwards);
        assert_near(kinetic_energy(&rig), 0, 0);
        rig_free(&rig);
    }
}

Test(three_dof, any_vehicle_that_is_not_driven_gains_no_energy)
{
    Random random = random_stream(2, "three_dof");
    for (int trial = 0; trial < 4000; trial++) {
        Rig rig;
        rig_init(&rig, rig_models[1 + trial % 2], NULL, 0);
        rig_randomize(&rig, &random);
        rig_start(&rig);
        double start = kinetic_energy(&rig);
        for (int i = 0; i < 20; i++) {
            double accel = lesser(random_uniform(&random, -3, 3), 0);
            rig_step(&rig, (Command){.accel = accel, .steer = random_uniform(&random, -2, 2)});
            assert_that(kinetic_energy(&rig) <= 1.001 * start, "trial %d has %g J after %g J",
                        trial, kinetic_energy(&rig), start);
        }
        rig_free(&rig);
    }
}
