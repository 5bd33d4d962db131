#include "studies/claims/verdict.h"

static bool any_failed(const Paper *paper, const Formula *formula, const double *values)
{
    for (size_t run = 0; run < paper->run_count; run++) {
        if (!paper->runs[run].is_grid && formula_uses_run(formula, run) &&
            values[run * RUN_VALUES + METRIC_SUCCESS] != 1) {
            return true;
        }
    }
    return false;
}

static bool any_error(const Paper *paper, const Claim *claim, const double *values)
{
    for (size_t run = 0; run < paper->run_count; run++) {
        if (!paper->runs[run].is_grid && (claim->runs & run_bit(run)) != 0 &&
            values[run * RUN_VALUES + VALUE_OUTCOMES + OUTCOME_ERROR] == 1) {
            return true;
        }
    }
    return false;
}

static ClaimVerdict verdict_of(const Claim *claim, double measured)
{
    double tolerance = claim->exact ? 0 : VERDICT_TOLERANCE;
    bool is_near = fabs(measured - claim->paper_value) <= tolerance * fabs(claim->paper_value);
    /* A figure that is held at its bound may pass it in the change of units. */
    double rounding = 1e-12 * fabs(claim->paper_value);
    const bool met[] = {
        [CLAIM_VALUE] = is_near,
        [CLAIM_REDUCTION] = is_near,
        [CLAIM_AT_MOST] = measured <= claim->paper_value + rounding,
        [CLAIM_AT_LEAST] = measured >= claim->paper_value - rounding,
        [CLAIM_HOLDS] = measured > 0,
    };
    return met[claim->kind]                                 ? VERDICT_REPRODUCED
           : claim->kind == CLAIM_REDUCTION && measured > 0 ? VERDICT_SAME_DIRECTION
                                                            : VERDICT_DIFFERS;
}

Finding claim_judge(const Paper *paper, const Claim *claim, const double *values)
{
    double figure = formula_value(&claim->figure, values);
    Finding finding = {.measured = figure / claim->unit_in_si, .method = NAN, .baseline = NAN};
    if (claim->kind == CLAIM_HOLDS) {
        finding.measured = fabs(figure) > 0;
    } else {
        finding.method_failed = any_failed(paper, &claim->figure, values);
    }
    if (claim->condition.count > 0 && !(fabs(formula_value(&claim->condition, values)) > 0)) {
        finding.method_failed = finding.condition_failed = true;
    }
    if (claim->kind == CLAIM_REDUCTION) {
        finding.method = figure;
        finding.baseline = formula_value(&claim->baseline, values);
        finding.baseline_failed = any_failed(paper, &claim->baseline, values);
        finding.measured = (1 - figure / finding.baseline) / claim->unit_in_si;
    }
    finding.measured = isfinite(finding.measured) ? finding.measured : NAN;
    ClaimVerdict by_figure = verdict_of(claim, finding.measured);
    finding.figure_agrees = by_figure != VERDICT_DIFFERS;
    finding.verdict = finding.method_failed ? VERDICT_DIFFERS : by_figure;
    if (any_error(paper, claim, values)) {
        finding.had_error = true;
        finding.measured = finding.method = finding.baseline = NAN;
        finding.verdict = VERDICT_DIFFERS;
    }
    return finding;
}
