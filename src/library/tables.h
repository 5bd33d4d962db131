/* Keeps the rows of trajectory.csv and obstacles.csv in memory, unrounded. */
#pragma once

#include <veer/veer.h>

#include "formats/recorder.h"

typedef struct {
    RowSink sink;
    VeerTable view;
    const char *names[TRAJECTORY_COLUMNS + STATE_MAX_CHANNELS];
    double *values; /* from malloc, as are `labels` */
    const char **labels;
    size_t capacity;    /* in rows */
    Arena *label_arena; /* for labels that may not outlive the planner; else NULL */
    bool lacks_memory;
} GrowingTable;

/* Start it as {0}, and do not move it. */
typedef struct {
    Watcher watcher;
    const Setup *setup;
    bool has_obstacles;
    GrowingTable trajectory, obstacles;
} Tables;

void tables_start(Tables *tables, const Setup *setup, bool has_obstacles, Arena *arena);

/* False if a row was lost for want of memory. */
bool tables_are_whole(const Tables *tables);

void tables_free(Tables *tables);
