/* The statistics of a sweep's rows, for one stack on one scenario or on all of them. */
#pragma once

#include "numeric/statistics.h"
#include "sim/commonroad_check.h"
#include "sweep/metric_store.h"
#include "sweep/sweep.h"

typedef struct {
    Distribution values;
    Interval share;          /* of the mean, for a metric that is 0 or 1; else NAN */
    MeanEstimate difference; /* from the baseline, over the groups in which both have a value */
} MetricSummary;

typedef struct {
    const char *scenario; /* NULL for all together */
    size_t stack;
    uint64_t runs, repeats; /* the rows that count, and those that only repeat them */
    uint64_t outcomes[OUTCOME_OPEN];
    MetricSummary metrics[METRIC_COUNT];
    uint64_t solution_faults[SOLUTION_FAULTS];
} Summary;

/* `scene` is one of the sweep's, or their count for all together. */
void summarize(const Sweep *sweep, MetricStore *store, size_t scene, size_t stack,
               Summary *summary);

/* The rows of one stack in which a grid has one of its values. */
typedef struct {
    const Sweep *sweep;
    MetricStore *store;
    size_t stack, axis;
    uint64_t level;
} SweepSlice;

Distribution slice_distribution(const SweepSlice *slice, Metric metric);

/* summary.csv has a row for each metric of a summary. The header ends with NULL. */
extern const char *const summary_columns[];
void summary_rows(const Sweep *sweep, const Summary *summary, RowSink *rows);
