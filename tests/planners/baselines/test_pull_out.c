#include "base/random.h"
#include "support/check.h"
#include "support/drive.h"

static const char *const planners[] = {"planner=dwa", "planner=bezier"};

/* At rest in a lane of two, `gap` metres behind a car. */
static const char *behind_car(double gap, double y, const char *others)
{
    return text("{'road':{'lanes':2},'ego':{'y':%g,'speed':0,'target_speed':10},'goal':{'x':80},"
                "'obstacles':[{'x':%g,'y':%g}%s]}",
                y, 4.5 + gap, y, others);
}

Test(pull_out, both_baselines_pass_a_car_from_rest_close_behind_it)
{
    Random random = random_stream(1, "gaps");
    for (int i = 0; i < 12; i++) {
        double gap = random_uniform(&random, 5, 9);
        const char *kind = i % 3 == 0 ? "tracked" : "car";
        RunResult result = drive(behind_car(gap, i % 4 < 2 ? -1.75 : 1.75, ""), NULL,
                                 text("%s ego.vehicle.kind=%s", planners[i % 2], kind))
                               .result;
        assert_that(result.outcome == OUTCOME_SUCCESS && result.metrics[METRIC_MIN_CLEARANCE] > 0.3,
                    "%s, %s, %g m", planners[i % 2], kind, gap);
    }
}

Test(pull_out, they_stay_where_they_are_if_it_is_off_or_there_is_no_room)
{
    for (size_t i = 0; i < COUNT_OF(planners); i++) {
        const char *off = text("%s planner.pull_out=false", planners[i]);
        assert_near(drive(behind_car(6, -1.75, ""), NULL, off).result.metrics[METRIC_PATH_LENGTH],
                    0, 0.01);
        const char *shut = behind_car(6, -1.75, ",{'x':10.5,'y':1.75}");
        assert_near(drive(shut, NULL, planners[i]).result.metrics[METRIC_PATH_LENGTH], 0, 0.01);
        const char *close = behind_car(2, -1.75, "");
        assert_near(drive(close, NULL, planners[i]).result.metrics[METRIC_PATH_LENGTH], 0, 0.01);
    }
}

Test(pull_out, they_let_traffic_in_the_other_lane_go_first)
{
    static const char *const traffic[] = {",{'x':-40,'y':1.75,'speed':12}",
                                          ",{'x':50,'y':1.75,'speed':12,'heading':'180 deg'}"};
    for (size_t i = 0; i < 4; i++) {
        RunResult result =
            drive(behind_car(6, -1.75, traffic[i / 2]), NULL, planners[i % 2]).result;
        assert_that(result.outcome == OUTCOME_SUCCESS, "%s, %s", planners[i % 2], traffic[i / 2]);
    }
}
