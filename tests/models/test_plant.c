#include "models/skid.h"
#include "support/check.h"
#include "support/drive.h"
#include "support/rig.h"

static void set_plant(Rig *rig, const char *name, double value)
{
    ParamList list;
    param_list(rig->model->info.params, &list);
    param_store(param_find(&list, name), rig->model_settings, value);
}

Test(plant, softer_tyres_and_more_mass_raise_the_understeer_gradient_in_proportion)
{
    double understeer = 1270 / 2.81 * (1.795 / 112000 - 1.015 / 68000) * 1.2 / 0.7;
    Rig rig;
    rig_init(&rig, "linear", NULL, 25);
    set_plant(&rig, "mass_scale", 1.2);
    set_plant(&rig, "stiffness_scale", 0.7);
    rig_start(&rig);
    rig_hold(&rig, (Command){.steer = 1e-4}, 8);
    double gain = 25 / (2.81 + understeer * 625);
    assert_near(rig.state.yaw_rate / 1e-4, gain, 1e-3 * gain);
    rig_free(&rig);
}

Test(plant, a_force_moves_twice_the_mass_half_as_fast)
{
    for (int i = 0; i < 2 * RIG_MODELS; i++) {
        double force = i % 2 == 0 ? 2 : -4;
        Rig rig;
        rig_init(&rig, rig_models[i / 2], NULL, 10);
        set_plant(&rig, "mass_scale", 2);
        rig_start(&rig);
        rig_hold(&rig, (Command){.accel = force}, 2);
        assert_near(state_speed(&rig.state), 10 + 0.5 * force * rig.time, 1e-9);
        assert_near(rig.state.accel, 0.5 * force, 1e-9);
        rig_free(&rig);
    }
}

Test(plant, lagging_wheels_follow_a_step_exponentially_whatever_the_time_step)
{
    for (int i = 0; i < 2 * RIG_MODELS; i++) {
        Rig rig;
        rig_init(&rig, rig_models[i / 2], NULL, 10);
        rig.mission.step = i % 2 == 0 ? 0.01 : 0.1;
        set_plant(&rig, "steering_lag", 0.2);
        rig_start(&rig);
        rig_hold(&rig, (Command){.steer = 0.02}, 0.3);
        assert_near(rig.state.steer, 0.02 * (1 - exp(-rig.time / 0.2)), 1e-12);
        rig_free(&rig);
    }
}

Test(plant, a_loaded_tracked_vehicle_needs_power_in_proportion_to_its_mass)
{
    double power[2];
    for (int i = 0; i < 2; i++) {
        Rig rig;
        rig_init(&rig, "tracked", NULL, 1);
        set_plant(&rig, "mass_scale", 1 + 0.5 * i);
        rig_start(&rig);
        rig_hold(&rig, (Command){0}, 1);
        power[i] = rig.state.channels[SKID_CHANNEL_POWER];
        rig_free(&rig);
    }
    assert_near(power[1] / power[0], 1.5, 1e-9);
}

Test(plant, a_model_without_tyres_has_no_stiffness_to_scale)
{
    cr_assert_str_neq(faults_of("parked-cars", NULL, "model=kinematic model.stiffness_scale=0.7"),
                      "");
}
