#include "studies/search/failure.h"

#include <string.h>

FailureKind failure_kind(const Search *search, const Trial *trial)
{
    const RunResult *result = &trial->result;
    FailureKind kind = {.outcome = result->outcome};
    for (size_t i = 0; i < search->requirement_count; i++) {
        const Requirement *requirement = &search->requirements[i];
        if (!requirement_holds(requirement, result)) {
            bool is_empty =
                requirement->metric < METRIC_COUNT && isnan(result->metrics[requirement->metric]);
            kind.broken |= UINT32_C(1) << i;
            kind.unknown |= (uint32_t)is_empty << i;
            if (requirement->metric == METRIC_COMMONROAD_VALID && !is_empty) {
                kind.commonroad_fault = (int)given_or(result->metrics[METRIC_COMMONROAD_FAULT], 0);
            }
        }
    }
    static const char lead[] = "hit obstacle "; /* a resumed search has only the reason's text */
    if (result->outcome == OUTCOME_COLLISION && text_starts_with(result->reason, lead)) {
        const char *id = result->reason + strlen(lead);
        const char *end = strstr(id, "; ");
        text_append(kind.hit, sizeof kind.hit, "%.*s",
                    (int)(end != NULL ? (size_t)(end - id) : strlen(id)), id);
    }
    return kind;
}

bool failure_kinds_match(const FailureKind *a, const FailureKind *b)
{
    return a->outcome == b->outcome && a->broken == b->broken && a->unknown == b->unknown &&
           a->commonroad_fault == b->commonroad_fault && strcmp(a->hit, b->hit) == 0;
}

/* By the trial alone, so never one that needs the baseline. */
static TrialVerdict trial_verdict(const Trial *trial)
{
    return !trial_was_run(trial)        ? TRIAL_REFUSED
           : trial_starts_failed(trial) ? TRIAL_STARTS_FAILED
           : trial->holds               ? TRIAL_HOLDS
                                        : TRIAL_FAILS;
}

uint64_t target_points_left(const FalsifyTarget *target)
{
    const uint64_t runs = target->search->runs;
    return runs < target->end ? (target->end - runs) / (1 + target_has_baseline(target)) : 0;
}

static TrialVerdict verdict_by_baseline(FalsifyTarget *target, const Trial *baseline)
{
    if (baseline->result.outcome != OUTCOME_ERROR) {
        return baseline->holds ? TRIAL_FAILS : TRIAL_SHARED;
    }
    if (target->baseline_error[0] == '\0') {
        text_append(target->baseline_error, sizeof target->baseline_error, "%s",
                    baseline->result.reason);
    }
    return TRIAL_UNJUDGED;
}

static bool ask_baseline(FalsifyTarget *target, const Trial *trials, size_t count,
                         TrialVerdict *verdicts)
{
    Arena arena = {0};
    Trial *others = ARENA_NEW(&arena, Trial, count);
    size_t failed = 0;
    for (size_t i = 0; others != NULL && i < count; i++) {
        if (verdicts[i] == TRIAL_FAILS) {
            others[failed].point = trials[i].point;
            others[failed].point.stack = target->search->sweep->baseline;
            others[failed++].point.stage = "baseline";
        }
    }
    bool ran = others != NULL ? search_run(target->search, others, failed, target->error)
                              : fail_memory(target->error);
    for (size_t i = 0, next = 0; ran && i < count; i++) {
        if (verdicts[i] == TRIAL_FAILS) {
            verdicts[i] = verdict_by_baseline(target, &others[next++]);
        }
    }
    arena_free(&arena);
    return ran;
}

bool target_run(FalsifyTarget *target, Trial *trials, size_t count, TrialVerdict *verdicts)
{
    if (!search_run(target->search, trials, count, target->error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        verdicts[i] = trial_verdict(&trials[i]);
    }
    return !target_has_baseline(target) || ask_baseline(target, trials, count, verdicts);
}

bool target_try(FalsifyTarget *target, Trial *trial, const FailureKind *kind, bool *fails)
{
    *fails = false;
    if (!search_run(target->search, trial, 1, target->error)) {
        return false;
    }
    const FailureKind own = failure_kind(target->search, trial);
    TrialVerdict verdict = trial_verdict(trial);
    if (verdict != TRIAL_FAILS || !failure_kinds_match(&own, kind)) {
        return true;
    }
    bool ran = !target_has_baseline(target) || ask_baseline(target, trial, 1, &verdict);
    *fails = ran && verdict == TRIAL_FAILS;
    return ran;
}
