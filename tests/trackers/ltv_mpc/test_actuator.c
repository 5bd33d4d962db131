#include "base/random.h"
#include "support/check.h"
#include "support/drive.h"
#include "trackers/ltv_mpc/actuator.h"

Test(actuator, random_commands_reveal_the_dead_time_and_the_lag_whatever_was_expected)
{
    Random random = random_stream(1, "actuator");
    const Mission mission = {.step = 0.05, .vehicle.car.max_steer_rate = 0.4};
    const ActuatorSettings settings = {true, 0.5, 1};
    for (int trial = 0; trial < 200; trial++) {
        int delay = random_int(&random, 0, 10);
        double share = trial % 2 == 0 ? 1 : random_uniform(&random, 0.1, 0.9);
        Arena arena = {0};
        Actuator actuator;
        cr_assert(actuator_init(&actuator, &settings, 0.1 * (trial % 5), &mission, &arena));
        double commands[60];
        double steer = 0;
        for (int k = 0; k < 60; k++) {
            commands[k] = random_uniform(&random, -0.03, 0.03);
            actuator_observe(&actuator, steer);
            actuator_record(&actuator, (Command){.steer = commands[k]});
            steer += clamp(share * (commands[k > delay ? k - delay : 0] - steer), -0.02, 0.02);
        }
        cr_assert_eq(actuator.delay, (size_t)delay, "trial %d", trial);
        assert_near(actuator.share, share, 1e-3);
        arena_free(&arena);
    }
}

static void assert_tracks_within(const char *plant, double bound)
{
    static const char *const runs[][3] = {
        {"road-obstacles", "bai", "ego.speed=25"},
        {"road-obstacles", NULL, "ego.speed=35"},
        {"road-obstacles", NULL, "ego.speed=12 sim.step=0.02 planner=hpfsm"},
        {"parked-cars", "lu", ""},
    };
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        RunResult result = drive(runs[i][0], runs[i][1], text("%s %s", runs[i][2], plant)).result;
        cr_assert_eq(result.outcome, OUTCOME_SUCCESS, "run %zu, %s", i, plant);
        cr_assert_eq(result.metrics[METRIC_REANCHORINGS], 0);
        assert_near(result.metrics[METRIC_MAX_LATERAL_ERROR], 0, bound);
    }
}

Test(actuator, a_delay_that_the_tracker_is_not_told_of_costs_less_than_0_2_m)
{
    assert_tracks_within("tracker.delay=0 sim.actuation_delay=0.1", 0.2);
    assert_tracks_within("tracker.delay=0 sim.actuation_delay=0.2", 0.2);
}

Test(actuator, soft_tyres_and_slow_steering_cost_less_than_0_31_m_with_or_without_the_fit)
{
    const char *plant = "model.stiffness_scale=0.7 model.steering_lag=0.1";
    assert_tracks_within(plant, 0.31);
    assert_tracks_within(text("%s tracker.fit_actuator=false", plant), 0.31);
}
