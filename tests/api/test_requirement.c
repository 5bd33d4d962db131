#include <string.h>

#include "api/requirement.h"
#include "support/check.h"

static bool holds(const char *expression, const RunResult *result)
{
    Requirement requirement;
    Error error = {0};
    cr_assert(requirement_parse(expression, &requirement, &error), "%s", error.message);
    return requirement_holds(&requirement, result);
}

Test(requirement, each_comparison_means_what_it_says_in_any_unit)
{
    RunResult result = {.metrics = {[METRIC_SUCCESS] = 1, [METRIC_MAX_YAW_RATE] = 0.4}};
    cr_assert(holds("success==1", &result));
    cr_assert(holds("outcome != collision", &result));
    cr_assert(holds("max_yaw_rate<=0.4", &result) && !holds("max_yaw_rate<0.4", &result));
    cr_assert(holds("max_yaw_rate>=0.4", &result) && !holds("max_yaw_rate>0.4", &result));
    cr_assert(holds("max_yaw_rate <= 23 deg/s", &result) &&
              !holds("max_yaw_rate<=22deg/s", &result));
}

Test(requirement, an_empty_clearance_is_infinite_but_a_run_in_error_meets_no_bound)
{
    RunResult alone = {.metrics = {[METRIC_MIN_CLEARANCE] = NAN}};
    RunResult broken = result_of_error("bad input");
    cr_assert(holds("min_clearance>=1", &alone));
    cr_assert_not(holds("min_clearance>=1", &broken));
    cr_assert_not(holds("max_jerk<=1", &broken));
    cr_assert_not(holds("max_jerk!=1", &broken));
}

Test(requirement, a_slip_is_refused_with_advice)
{
    static const char *const cases[][2] = {
        {"sucess==1", "did you mean 'success'?"},
        {"max_jerk", "quoted against the shell"},
        {"max_jerk<=3 m", "in m/s3"},
        {"outcome<stuck", "== or !="},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Requirement requirement;
        Error error = {0};
        cr_assert_not(requirement_parse(cases[i][0], &requirement, &error));
        cr_assert_not_null(strstr(error.message, cases[i][1]), "%s", error.message);
    }
}
