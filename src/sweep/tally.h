/* The outcome and metrics of every row so far, for summaries. One block of rows is in memory; the
 * rest goes to a nameless temporary file, so memory does not grow with the sweep. */
#pragma once

#include "sim/loop.h"

enum {
    TALLY_OUTCOME = METRIC_COUNT, /* a column after the metrics */
    TALLY_BLOCK = 1024,
};

typedef struct Tally Tally;

/* It is released with the arena. NULL when out of memory. */
Tally *tally_create(Arena *arena);

/* Metrics are kept as the CSV files show them, and as NAN where a run's failure flatters them. */
bool tally_add(Tally *tally, const RunResult *result, Error *error);

/* Quickest when one column is read in order. A failed read shows in tally_check. */
double tally_at(Tally *tally, size_t column, uint64_t row);
bool tally_check(const Tally *tally, Error *error);
