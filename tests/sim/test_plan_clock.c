#include <criterion/criterion.h>

#include "sim/plan_clock.h"

static Timing timing_of(bool is_program)
{
    double seconds[] = {90, 4, 1, 2};
    Timing timing = {.seconds[PHASE_PLANNER] = 97};
    plan_clock_finish(&(PlanClock){seconds, COUNT_OF(seconds), COUNT_OF(seconds), 0}, is_program,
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

Test(plan_clock, a_call_that_keeps_the_plan_counts_for_the_worst_and_not_for_the_median)
{
    const double calls[] = {10, 1, 1, 30, 99, 1, 1};
    PlanClock clock = {(double[9]){0}, .room = 9};
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        plan_clock_add(&clock, calls[i], i != 0 && i != 3);
    }
    Timing timing = {0};
    plan_clock_finish(&clock, false, &timing);
    cr_assert_eq(timing.plans, 7);
    cr_assert_eq(timing.median_plan, 20);
    cr_assert_eq(timing.longest_plan, 99);
}
