#include <criterion/criterion.h>

#include "sim/plan_clock.h"

static Timing timing_of(bool is_program)
{
    double seconds[] = {90, 4, 1, 2};
    Timing timing = {.seconds[PHASE_PLANNER] = 97};
    plan_clock_finish(&(PlanClock){seconds, COUNT_OF(seconds), COUNT_OF(seconds)}, is_program,
                      &timing);
    return timing;
}

Test(plan_clock, every_call_of_a_built_in_planner_counts)
{
    const Timing timing = timing_of(false);
    cr_assert_eq(timing.plans, 4);
    cr_assert_eq(timing.median_plan, 3);
    cr_assert_eq(timing.longest_plan, 90);
    cr_assert_eq(timing.seconds[PHASE_PLANNER], 97);
}

Test(plan_clock, a_programs_first_answer_counts_as_the_median_of_the_others)
{
    const Timing timing = timing_of(true);
    cr_assert_eq(timing.plans, 4);
    cr_assert_eq(timing.median_plan, 2);
    cr_assert_eq(timing.longest_plan, 4);
    cr_assert_eq(timing.seconds[PHASE_PLANNER], 9);
}
