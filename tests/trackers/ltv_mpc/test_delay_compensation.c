#include "support/check.h"
#include "support/drive.h"

static const char *const plants[] = {"model=kinematic", "model=3dof", "model.tyres=magic-formula"};

Test(delay_compensation, a_delay_of_0_3_s_costs_centimetres_on_every_model)
{
    for (size_t i = 0; i < 2 * COUNT_OF(plants); i++) {
        const char *sets = text("%s sim.actuation_delay=0.3", plants[i / 2]);
        RunResult result = drive("overtake-platoon", i % 2 == 0 ? NULL : "lu", sets).result;
        cr_assert_eq(result.outcome, OUTCOME_SUCCESS, "%s", sets);
        assert_near(result.metrics[METRIC_MAX_LATERAL_ERROR], 0, 0.05);
        assert_near(result.metrics[METRIC_MAX_SPEED], 20, 0.2);
    }
}

Test(delay_compensation, a_delay_that_is_not_made_up_for_upsets_the_car)
{
    RunResult result =
        drive("parked-cars", NULL,
              "planner=hpfsm sim.actuation_delay=0.3 tracker.delay=0 tracker.fit_actuator=false")
            .result;
    cr_assert_gt(result.metrics[METRIC_MAX_LATERAL_ERROR], 0.5);
}

Test(delay_compensation, a_delayed_car_starts_from_rest_and_stops_where_a_prompt_one_does)
{
    const char *scene = "{'duration':60,'road':{},'ego':{'y':1.75,'speed':0,'target_speed':12},"
                        "'goal':{'x':300},'obstacles':[{'x':120,'y':3.5,'length':1,'width':40}]}";
    RunResult prompt = drive(scene, NULL, NULL).result;
    RunResult late = drive(scene, NULL, "sim.actuation_delay=0.3").result;
    cr_assert_eq(late.outcome, OUTCOME_STUCK);
    assert_near(late.metrics[METRIC_MIN_CLEARANCE], prompt.metrics[METRIC_MIN_CLEARANCE], 0.2);
}

Test(delay_compensation, the_longest_delay_or_a_wrong_estimate_leaves_the_commands_finite)
{
    for (int i = 0; i < 12; i++) {
        const char *sets = text("%s sim.actuation_delay=%d tracker.delay=2 sim.step=%g",
                                plants[i % 3], 2 * (i / 6), i % 2 == 0 ? 0.02 : 0.2);
        RunResult result = drive("single-obstacle", NULL, sets).result;
        cr_assert_neq(result.outcome, OUTCOME_ERROR, "%s", sets);
        assert_that(result.metrics[METRIC_TRACKER_FAILURES] == 0, "%s: %s", sets, result.reason);
    }
}
