/* The outcome and metrics of every row so far, for summaries. One block of rows is in memory; the
 * rest goes to a nameless temporary file, so memory does not grow with the sweep. */
#pragma once

#include "sim/loop.h"

enum {
    METRIC_STORE_OUTCOME = METRIC_COUNT, /* columns after the metrics */
    METRIC_STORE_HASH,                   /* the same for results that the CSV files show alike */
    METRIC_STORE_BLOCK = 1024,
};

typedef struct MetricStore MetricStore;

/* It is released with the arena. NULL when out of memory. */
MetricStore *metric_store_create(Arena *arena);

/* Metrics are kept as result_summary_value gives them. NULL adds a row with no values. */
bool metric_store_add(MetricStore *store, const RunResult *result, Error *error);

/* Quickest when one column is read in order. A failed read shows in metric_store_check. */
double metric_store_at(MetricStore *store, size_t column, uint64_t row);
bool metric_store_check(const MetricStore *store, Error *error);
