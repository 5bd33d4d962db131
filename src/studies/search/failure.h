/* What counts as a failure of one stack on one scene, and when two are of the same kind. */
#pragma once

#include "studies/search/search.h"
#include "studies/search/space.h"

typedef enum {
    TRIAL_HOLDS,
    TRIAL_FAILS,
    TRIAL_REFUSED,       /* it could not be set up */
    TRIAL_STARTS_FAILED, /* see trial_starts_failed */
    TRIAL_SHARED,        /* the baseline fails too */
    TRIAL_UNJUDGED,      /* it fails, and the baseline's run ends in error, which tells nothing */
    TRIAL_VERDICTS
} TrialVerdict;

typedef struct {
    Outcome outcome;
    uint32_t broken;      /* a bit for each requirement */
    uint32_t unknown;     /* those that are broken because their metric is empty */
    char hit[96];         /* the obstacle's id, or "" */
    int commonroad_fault; /* if it counts: to remove an obstacle makes any solution invalid */
} FailureKind;

FailureKind failure_kind(const Search *search, const Trial *trial);
bool failure_kinds_match(const FailureKind *a, const FailureKind *b);

/* One stack on one scene, with its share of the budget. */
typedef struct {
    Search *search;
    SearchSpace space;
    SearchPoint given; /* the scene's own values, or the nearest in range; NAN if unknown */
    uint64_t end;      /* search->runs may not pass it; the runs that are kept come on top */
    Error *error;
    char baseline_error[sizeof((RunResult){0}).reason]; /* the first */
} FalsifyTarget;

static inline bool target_has_baseline(const FalsifyTarget *target)
{
    return target->search->sweep->baseline < target->search->sweep->stack_count;
}

/* How many more points the budget allows, if each may need a run of the baseline too. */
uint64_t target_points_left(const FalsifyTarget *target);

/* Runs up to CMAES_MAX_POPULATION points, and the baseline on those that fail. */
bool target_run(FalsifyTarget *target, Trial *trials, size_t count, TrialVerdict *verdicts);

/* Runs one point, and sets `fails` if it is a failure of that kind. */
bool target_try(FalsifyTarget *target, Trial *trial, const FailureKind *kind, bool *fails);
