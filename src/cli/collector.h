/* Where the rows of `sweep`, `compare`, `benchmark` and `merge` go: into the folder, the summaries,
 * the requirements and the progress bar. */
#pragma once

#include "cli/progress.h"
#include "cli/shared.h"
#include "report/summary_table.h"
#include "studies/benchmark/leaderboard.h"
#include "sweep/plan_times.h"
#include "sweep/writer.h"

extern const Option jobs_option, resume_option, force_option, dry_run_option;

typedef struct {
    RowConsumer consumer;
    const Arguments *arguments;
    Sweep *sweep;
    const char *folder; /* NULL without --out */
    TableFormat format;
    RowConsumer *also; /* optional */

    SweepWriter writer;
    bool recording; /* false while the folder's earlier rows are read back */
    MetricStore *store;
    BenchmarkResults benchmark; /* used if the sweep is one */
    PlanTimes times;            /* its `stacks` are NULL without --timing */
    uint64_t rows;
    uint64_t runs, total_runs, errors; /* of the rows that are not left out */
    char first_error[400];
    uint64_t twins; /* runs from which the ego's twin was left out */
    const char *first_twin_scene;
    Requirements requirements;
    Error unmet;
    ProgressBar bar;
} Collector;

/* Reads the options, and writes nothing yet. */
bool collector_init(Collector *collector, const Arguments *arguments, Sweep *sweep, Error *error);

/* Opens the folder; the rows then go to `consumer`. Always to be followed by collector_finish. */
bool collector_open(Collector *collector, Error *error);

/* collector_open, and then the engine for the rows that are left. */
bool collector_run(Collector *collector, Error *error);

/* `complete` says whether all rows came. Prints the summaries if asked, and reports errors in rows
 * and requirements that are not met. */
bool collector_finish(Collector *collector, bool complete, bool print_summaries, Error *error);

/* All of the above, for a sweep that can run. With --dry-run it only prints how many runs. */
bool run_or_count(const Arguments *arguments, Sweep *sweep, Error *error);

bool read_jobs(const Arguments *arguments, size_t *jobs, Error *error);
