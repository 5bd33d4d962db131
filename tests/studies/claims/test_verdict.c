#include <criterion/criterion.h>

#include "studies/claims/verdict.h"

/* `method` and `baseline` are the peak jerks of runs 0 and 1. */
static int find_jerk(FormulaNames *names, const char *name)
{
    (void)names;
    return (name[0] == 'b' ? RUN_VALUES : 0) + METRIC_MAX_JERK;
}

/* The method succeeds with half the baseline's jerk. */
static Finding judged(ClaimKind kind, const char *figure, Outcome of_baseline)
{
    Arena arena = {0};
    FormulaNames names = {find_jerk, ""};
    static PaperRun runs[2];
    const Paper paper = {.runs = runs, .run_count = 2};
    Claim claim = {.kind = kind, .paper_value = 0.5, .unit_in_si = 1, .runs = 3};
    cr_assert(formula_compile(figure, &names, &arena, &claim.figure));
    cr_assert(formula_compile("baseline", &names, &arena, &claim.baseline));
    double values[2 * RUN_VALUES] = {[METRIC_SUCCESS] = 1,
                                     [METRIC_MAX_JERK] = 1,
                                     [VALUE_OUTCOMES + OUTCOME_SUCCESS] = 1,
                                     [RUN_VALUES + METRIC_MAX_JERK] = 2};
    values[RUN_VALUES + VALUE_OUTCOMES + of_baseline] = 1;
    Finding finding = claim_judge(&paper, &claim, values);
    arena_free(&arena);
    return finding;
}

Test(verdict, a_baseline_that_crashes_counts_but_one_that_ends_in_error_does_not)
{
    cr_assert_eq(judged(CLAIM_REDUCTION, "method", OUTCOME_COLLISION).verdict, VERDICT_REPRODUCED);
    Finding broken = judged(CLAIM_REDUCTION, "method", OUTCOME_ERROR);
    cr_assert_eq(broken.verdict, VERDICT_DIFFERS);
    cr_assert(isnan(broken.measured));
}

Test(verdict, no_statement_holds_of_a_run_that_ended_in_error)
{
    const char *statement = "method < baseline";
    cr_assert_eq(judged(CLAIM_HOLDS, statement, OUTCOME_STUCK).verdict, VERDICT_REPRODUCED);
    cr_assert_eq(judged(CLAIM_HOLDS, statement, OUTCOME_ERROR).verdict, VERDICT_DIFFERS);
}
