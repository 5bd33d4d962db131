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

static Verdict verdict_of(const Claim *claim, double measured)
{
    bool is_near =
        fabs(measured - claim->paper_value) <= VERDICT_TOLERANCE * fabs(claim->paper_value);
    const bool met[] = {
        [KIND_VALUE] = is_near,
        [KIND_REDUCTION] = is_near,
        [KIND_AT_MOST] = measured <= claim->paper_value,
        [KIND_AT_LEAST] = measured >= claim->paper_value,
        [KIND_HOLDS] = measured > 0,
    };
    return met[claim->kind]                                ? REPRODUCED
           : claim->kind == KIND_REDUCTION && measured > 0 ? SAME_DIRECTION
                                                           : DIFFERS;
}

Finding claim_judge(const Paper *paper, const Claim *claim, const double *values)
{
    double figure = formula_value(&claim->figure, values);
    Finding finding = {.measured = figure / claim->unit_in_si, .method = NAN, .baseline = NAN};
    if (claim->kind == KIND_HOLDS) {
        finding.measured = fabs(figure) > 0;
    } else {
        finding.method_failed = any_failed(paper, &claim->figure, values);
    }
    if (claim->kind == KIND_REDUCTION) {
        finding.method = figure;
        finding.baseline = formula_value(&claim->baseline, values);
        finding.baseline_failed = any_failed(paper, &claim->baseline, values);
        finding.measured = (1 - figure / finding.baseline) / claim->unit_in_si;
    }
    finding.measured = isfinite(finding.measured) ? finding.measured : NAN;
    finding.verdict = finding.method_failed ? DIFFERS : verdict_of(claim, finding.measured);
    return finding;
}
