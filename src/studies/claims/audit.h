/* Measures a paper's claims: once as published, then under each variation. */
#pragma once

#include "studies/claims/evidence.h"

/* A stage that changes no outcome, and moves no vehicle by this many m, does nothing. */
#define LEAST_SHIFT 0.001

/* Called after each task: the runs as published, or one variation of them. Returning false stops
 * the work. */
typedef struct ProgressHook {
    bool (*advance)(struct ProgressHook *self);
} ProgressHook;

typedef struct {
    const Paper *paper;
    uint64_t samples;
    const Variation *variations; /* from variations_list */
    size_t variation_count;
    bool varies_parameters;
    size_t jobs;
    const char *folder;     /* for the runs as published, a subfolder each; may be NULL */
    RowSink *sample_rows;   /* id, sample, measured, holds; may be NULL */
    RowSink *ablation_rows; /* ablation_columns; may be NULL */
    ProgressHook *progress;

    ClaimResult results[MAX_PAPER_CLAIMS];
    StageMask active_stages; /* those that change some run */
} Audit;

extern const char *const ablation_columns[]; /* ends with NULL */

static inline uint64_t audit_task_count(const Audit *audit)
{
    return 1 + audit->samples + audit->variation_count;
}

/* How many runs that takes. */
uint64_t audit_run_count(const Audit *audit);

bool audit_run(Audit *audit, Error *error);
