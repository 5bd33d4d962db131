/* The row that stands for one run in metrics.csv and results.csv. */
#pragma once

#include "sim/loop.h"

enum {
    MAX_VARIED_KEYS = 32,
    RESULT_LABELS = 6, /* scenario, config, planner, tracker, model, seed */
    RESULT_MAX_COLUMNS = RESULT_LABELS + MAX_VARIED_KEYS + METRIC_COUNT + 3,
};

/* Scripts may read columns by position, so the metrics from this one on follow every column of
 * release 0.1.0: `reason`, and those that a file adds after it. */
#define FIRST_TRAILING_METRIC (METRIC_MAX_PLANNED_LAT_ACCEL + 1)
#define TRAILING_METRICS ((size_t)(METRIC_COUNT - FIRST_TRAILING_METRIC))

#define RESULTS_FILE "results.csv"
#define TIMING_FILE "timing.csv"

/* A sweep's files have the run's number in each row. */
#define RUN_COLUMN "run"

typedef struct {
    const char *scenario, *config;
    const char *parts[ROLE_COUNT];
    uint64_t seed;
} RunLabels;

typedef struct {
    size_t count;
    Cell cells[RESULT_MAX_COLUMNS];
} ResultRow;

/* A number, but for commonroad_fault, which is a word. */
Cell metric_cell(const RunResult *result, Metric metric);

RunLabels run_labels(const Setup *setup);

/* Moves their text into the arena. False when out of memory. */
bool run_labels_copy(RunLabels *labels, Arena *arena);

/* The rows borrow their text from the arguments. */
ResultRow result_header(const char *const *varied_keys, size_t varied_count);
ResultRow result_row(const RunLabels *labels, const Cell *varied, size_t varied_count,
                     const RunResult *result);

/* Adds a cell to such a row, before its trailing metrics. */
void result_row_insert(ResultRow *row, Cell cell);

/* The columns of timing.csv, in the same way. */
ResultRow timing_header(const char *const *varied_keys, size_t varied_count);
ResultRow timing_row(const RunLabels *labels, const Cell *varied, size_t varied_count,
                     const Timing *timing);
void timing_row_insert(ResultRow *row, Cell cell);
