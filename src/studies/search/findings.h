/* What falsify has found for one stack on one scene: its distinct failures, simplified and run once
 * more, and the runs that came closest. */
#pragma once

#include "studies/search/failure.h"
#include "studies/search/guide.h"

enum {
    MAX_FAILURES = 100
};

typedef struct {
    FailureKind kind;
    Trial found;                     /* as the search came upon it */
    Trial simple;                    /* see simplify.h */
    bool is_simplified;              /* as far as it goes; else the budget ran out */
    bool repeats;                    /* a user's planner may not do the same again */
    uint64_t kept_run, baseline_run; /* the second may be NO_RUN */
    uint64_t found_run; /* `found`, kept; NO_RUN if it is `simple`, or the budget is used up */
    size_t duplicates;  /* later failures that were simplified only to turn out the same */
} Failure;

typedef struct {
    size_t scene, stack;
    SearchPoint given;                 /* as in FalsifyTarget */
    uint64_t verdicts[TRIAL_VERDICTS]; /* of the search's points, without those of simplifying */
    uint64_t samples, failing_samples; /* of the stage "sample", where they count */
    double least_clearance;            /* of the runs that hold; NAN if none has one */
    Failure *failures;
    size_t failure_count, failure_room;

    /* For each requirement, of the runs that meet all. There is none unless one does. */
    Trial *closest;
    uint64_t kept_run; /* of the first of those, if nothing fails; else NO_RUN */
    char refusal[sizeof((RunResult){0}).reason];        /* why the first TRIAL_REFUSED was */
    char baseline_error[sizeof((RunResult){0}).reason]; /* as in FalsifyTarget */
} Findings;

/* Counts a trial, and notes how close it came. */
void findings_note(Findings *findings, const Search *search, const Trial *trial,
                   TrialVerdict verdict);

/* Adds a failure unless it is like one that is there. The runs that keep it may go beyond
 * `target->end`, once. */
bool findings_examine(Findings *findings, FalsifyTarget *target, const Trial *found);
