#include "studies/claims/evidence.h"

#include <inttypes.h>

const char *const evidence_names[] = {"",  "strong", "fragile", "not-the-method", "cannot-fail",
                                      NULL};

const char baseline_ended_early[] = "The baseline's run ended early, and counts up to there.";

StageMask stages_from(const Paper *paper, ParamSource source)
{
    StageMask stages = 0;
    for (size_t i = 0; i < paper->stage_count; i++) {
        stages |= paper->stages[i].source == source ? stage_bit(i) : 0;
    }
    return stages;
}

void append_stage_names(char *buffer, size_t size, const Paper *paper, StageMask stages,
                        const char *separator)
{
    const char *lead = "";
    for (size_t i = 0; i < paper->stage_count; i++) {
        if ((stages & stage_bit(i)) != 0) {
            text_append(buffer, size, "%s%s", lead, paper->stages[i].name);
            lead = separator;
        }
    }
}

static bool is_lost(const ClaimResult *result, const Finding *finding)
{
    return finding->verdict > result->finding.verdict;
}

static void add_stage(ClaimResult *result, const Paper *paper, const Claim *claim, size_t index,
                      const Finding *finding)
{
    const Stage *stage = &paper->stages[index];
    /* A method that gains more without a stage of its own does not owe its gain to that stage. */
    bool gains_more = stage->source == PAPER && claim->kind == CLAIM_REDUCTION &&
                      finding_holds(finding) && finding->measured > result->finding.measured;
    bool is_implied = stage->is_joint && (result->rests_on & stages_from(paper, PAPER)) != 0;
    if (is_lost(result, finding) && !gains_more && !is_implied) {
        result->rests_on |= stage_bit(index);
    }
}

static void widen_range(ClaimResult *result, const Finding *finding)
{
    if (!finding->method_failed && !isnan(finding->measured)) {
        result->range = interval_with(result->range, finding->measured);
    }
}

void claim_result_add(ClaimResult *result, const Paper *paper, const Claim *claim,
                      const Variation *variation, const Finding *finding)
{
    if ((variation->runs & claim->runs) == 0 && variation->kind > VARY_SCENE) {
        return;
    }
    switch (variation->kind) {
    case VARY_NOTHING:
        *result = (ClaimResult){.finding = *finding, .range = {INFINITY, -INFINITY}};
        widen_range(result, finding);
        break;
    case VARY_SCENE:
        result->samples++;
        result->held += finding_holds(finding);
        result->kept += !is_lost(result, finding);
        result->kept_cut_short += !is_lost(result, finding) && finding->baseline_failed;
        break;
    case VARY_STAGE:
        add_stage(result, paper, claim, variation->stage, finding);
        break;
    case VARY_CONTROL:
        result->was_controlled = true;
        break;
    case VARY_PARAMETER:
        widen_range(result, finding);
        result->changes++;
        if (is_lost(result, finding) && result->losses++ == 0) {
            result->first_loss = *variation;
        }
        break;
    }
    result->can_fail = result->can_fail || !finding->figure_agrees;
}

#define EXPLAIN(result, ...)                                         \
    (text_append((result)->weakness, sizeof(result)->weakness, "%s", \
                 (result)->weakness[0] != '\0' ? " " : ""),          \
     text_append((result)->weakness, sizeof(result)->weakness, __VA_ARGS__))

/* These say why, if it is so. */
static bool cannot_fail(ClaimResult *result)
{
    if (result->can_fail || (!result->was_controlled && result->samples == 0)) {
        return false;
    }
    EXPLAIN(result, "The figure agrees in every trial%s.",
            result->was_controlled
                ? ", even with a planner that drives blind, swerves wildly or stops"
                : "");
    return true;
}

static bool is_not_the_method(ClaimResult *result, const Paper *paper)
{
    StageMask own = stages_from(paper, PAPER);
    bool needs_none = own != 0 && (result->rests_on & own) == 0;
    if (needs_none) {
        EXPLAIN(result, "The verdict needs no stage of the paper's.");
    }
    char added[200] = "";
    append_stage_names(added, sizeof added, paper, result->rests_on & ~own, ", ");
    if (added[0] != '\0') {
        EXPLAIN(result, "The verdict needs what the paper does not have: %s.", added);
    }
    return needs_none || added[0] != '\0';
}

static bool is_too_few(const ClaimResult *result, uint64_t scenes)
{
    return 100 * scenes < STRONG_PERCENT * result->samples;
}

/* The size of a reduction against a run that was cut short depends on where that happened. */
static bool lacks_whole_baseline(ClaimResult *result)
{
    if (result->finding.baseline_failed) {
        EXPLAIN(result, "%s", baseline_ended_early);
        return true;
    }
    bool in_scenes =
        result->kept_cut_short > 0 && is_too_few(result, result->kept - result->kept_cut_short);
    if (in_scenes) {
        EXPLAIN(result,
                "On %" PRIu64
                " perturbed scenes it is kept only against a baseline that ends early.",
                result->kept_cut_short);
    }
    return in_scenes;
}

static bool is_fragile(ClaimResult *result)
{
    bool is_cut_short = lacks_whole_baseline(result);
    bool in_scenes = is_too_few(result, result->kept);
    if (in_scenes) {
        EXPLAIN(result, "The verdict is lost on %" PRIu64 " of %" PRIu64 " perturbed scenes.",
                result->samples - result->kept, result->samples);
    }
    if (result->losses > 0) {
        const Variation *first = &result->first_loss;
        EXPLAIN(result,
                "The verdict is lost in %" PRIu64 " of %" PRIu64
                " changes of a parameter, as with %s%s%s %s.",
                result->losses, result->changes, first->section != NULL ? first->section : "",
                first->section != NULL ? "." : "", first->param,
                first->factor < 1 ? "halved" : "doubled");
    }
    return is_cut_short || in_scenes || result->losses > 0;
}

static bool is_untested(ClaimResult *result, const Paper *paper, bool varied_parameters)
{
    const char *missing = stages_from(paper, PAPER) == 0 ? "The file names no stage of the paper's."
                          : result->samples < STRONG_SAMPLES
                              ? "Too few perturbed scenes were tried."
                          : !varied_parameters ? "No parameter was changed."
                                               : NULL;
    if (missing != NULL) {
        EXPLAIN(result, "%s", missing);
    }
    return missing != NULL;
}

void claim_result_weigh(ClaimResult *result, const Paper *paper, bool varied_parameters)
{
    if (!varied_parameters || result->range.low > result->range.high) {
        result->range = (Interval){NAN, NAN};
    }
    if (!finding_holds(&result->finding)) {
        return;
    }
    if (cannot_fail(result)) {
        result->evidence = EVIDENCE_CANNOT_FAIL;
        return;
    }
    bool not_the_method = is_not_the_method(result, paper);
    bool fragile = is_fragile(result);
    result->evidence = not_the_method                                  ? EVIDENCE_NOT_THE_METHOD
                       : fragile                                       ? EVIDENCE_FRAGILE
                       : is_untested(result, paper, varied_parameters) ? EVIDENCE_NONE
                                                                       : EVIDENCE_STRONG;
}
