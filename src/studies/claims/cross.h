/* The cross table: every planner, with its defaults and the vehicle's default tracker and model, on
 * every built-in scene and generated family that it can drive. */
#pragma once

#include "studies/claims/audit.h"

enum {
    MAX_CROSS_PLANNERS = 32
};

typedef struct {
    const char *name, *shown; /* as --planner takes it, and as tables have it */
} CrossPlanner;

typedef struct {
    uint64_t runs, comfortable; /* no runs if the planner does not fit */
    uint64_t outcomes[OUTCOME_OPEN];
} CrossCell;

typedef struct {
    const char *name;
    const char *text; /* of a built-in; NULL for a family */
    CrossCell *cells; /* by planner */
} CrossRow;

typedef struct {
    size_t family_scenes; /* the first so many of each family, with seed 0 */
    size_t jobs;
    RowSink *run_rows; /* those of a results.csv; may be NULL */
    ProgressHook *progress;

    CrossPlanner planners[MAX_CROSS_PLANNERS];
    CrossRow *rows;
    size_t row_count, builtin_count, planner_count;
} CrossTable;

/* Lays out the rows, and the columns: the built-in planners, then the user's. False when out of
 * memory. */
bool cross_init(CrossTable *cross, const char *own, Arena *arena);
uint64_t cross_task_count(const CrossTable *cross);
bool cross_run(CrossTable *cross, Error *error);
