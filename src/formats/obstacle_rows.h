/* The rows of obstacles.csv, the largest file of a run. Most of a row is the same as a step before,
 * so each obstacle's text is kept and only what has changed is formatted again. */
#pragma once

#include "io/csv_writer.h"
#include "world/scenario.h"

typedef struct {
    struct CachedRow *cached; /* per obstacle, in the arena */
} ObstacleRows;

/* False when out of memory. */
bool obstacle_rows_start(ObstacleRows *rows, const Scenario *scenario, Arena *arena);

/* The file's header, which ends with NULL, and one row of it as cells. */
extern const char *const obstacle_columns[];
void obstacle_row(const Obstacle *obstacle, const ObstacleState *state, double time, RowSink *sink);

/* A row for each obstacle that is there. */
void obstacle_rows_put(ObstacleRows *rows, const Traffic *traffic, double time, CsvBuffer *out);
