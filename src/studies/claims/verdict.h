/* Judges a claim from the values of a paper's runs, by a rule that is the same for every claim. */
#pragma once

#include "studies/claims/paper.h"

/* A value or a reduction within this share of the published one is reproduced. */
#define VERDICT_TOLERANCE 0.15

typedef struct {
    double measured;         /* in the claim's unit; 1 or 0 for a statement; NAN if there is none */
    double method, baseline; /* in SI: what a reduction is taken from */
    bool method_failed, baseline_failed; /* one of their runs did not succeed */
    bool condition_failed;               /* which counts as the method's failure */
    bool had_error;                      /* one of its runs could not go on */
    bool figure_agrees;                  /* by itself, whatever became of the runs */
    ClaimVerdict verdict;
} Finding;

/* `values` are those of all the paper's runs. A figure from a run that failed is no evidence for
 * the method, however good it looks; a statement says for itself what it needs. A run
 * that ended in error is evidence for no claim. */
Finding claim_judge(const Paper *paper, const Claim *claim, const double *values);

/* Whether the claim's point stands: for a reduction, that the method beats its baseline. */
static inline bool finding_holds(const Finding *finding)
{
    return finding->verdict != VERDICT_DIFFERS;
}
