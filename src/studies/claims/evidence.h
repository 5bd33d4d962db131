/* What a verdict is worth, from how it fares under the variations. docs/reproduction.md gives the
 * rule. */
#pragma once

#include "studies/claims/variation.h"
#include "studies/claims/verdict.h"

/* A strong verdict is kept on at least this percentage of at least so many perturbed scenes. */
#define STRONG_PERCENT 90
#define STRONG_SAMPLES 10

typedef enum {
    EVIDENCE_NONE, /* the verdict differs, or nothing is weak but a test was left out */
    EVIDENCE_STRONG,
    EVIDENCE_FRAGILE,
    EVIDENCE_NOT_THE_METHOD,
    EVIDENCE_CANNOT_FAIL,
} Evidence;

extern const char *const evidence_names[];
extern const char baseline_ended_early[]; /* a sentence */

/* A verdict is kept where it is no worse than as published, and lost elsewhere. */
typedef struct {
    Finding finding;
    uint64_t samples, held, kept; /* `held`: the verdict is not `differs` */
    uint64_t kept_cut_short;      /* of `kept`: against a baseline whose run did not succeed */

    /* Over the changes of chosen parameters in which the method's runs succeed. */
    Interval range;
    uint64_t changes, losses; /* changes that reach its runs, and those that lose the verdict */
    Variation first_loss;

    StageMask rests_on;
    bool was_controlled, can_fail;
    Evidence evidence;
    char weakness[512]; /* all that keeps a verdict which agrees from being strong, in sentences */
} ClaimResult;

/* Takes the finding under one variation. VARY_NOTHING comes first. */
void claim_result_add(ClaimResult *result, const Paper *paper, const Claim *claim,
                      const Variation *variation, const Finding *finding);

/* After the last of them: sets `evidence` and `weakness`. */
void claim_result_weigh(ClaimResult *result, const Paper *paper, bool varied_parameters);

/* Adds the stages' names to the string in `buffer`. */
void append_stage_names(char *buffer, size_t size, const Paper *paper, StageMask stages,
                        const char *separator);

/* Those of one source, ALL_STAGES among the paper's. */
StageMask stages_from(const Paper *paper, ParamSource source);
