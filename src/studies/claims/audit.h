/* Measures a paper's claims: once as published, then under each variation. */
#pragma once

#include "studies/claims/variation.h"
#include "studies/claims/verdict.h"

/* Called after each task: the runs as published, a sample, or a change of a parameter. Returning
 * false stops the work. */
typedef struct ProgressHook {
    bool (*advance)(struct ProgressHook *self);
} ProgressHook;

typedef struct {
    Finding finding;
    uint64_t samples, held;

    /* Over the variations of chosen parameters in which the method's runs succeed. */
    Interval range;
    Variation at_low, at_high; /* `param` is NULL where no change goes beyond the finding */
} ClaimResult;

typedef struct {
    const Paper *paper;
    uint64_t samples;
    const Variation *changes; /* may be NULL */
    size_t change_count;
    size_t jobs;
    const char *folder;   /* for the runs as published, a subfolder each; may be NULL */
    RowSink *sample_rows; /* id, sample, measured, holds; may be NULL */
    ProgressHook *progress;

    ClaimResult results[MAX_PAPER_CLAIMS];
} Audit;

static inline uint64_t audit_task_count(const Audit *audit)
{
    return 1 + audit->samples + audit->change_count;
}

/* How many runs that takes. */
uint64_t audit_run_count(const Audit *audit);

bool audit_run(Audit *audit, Error *error);
