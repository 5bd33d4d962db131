/* Runs the rows of a sweep on worker threads, and hands them over in order. */
#pragma once

#include <limits.h>

#include "sweep/sweep.h"

typedef struct {
    uint64_t run;
    RunLabels labels;
    RunResult result;
    Timing timing;
    bool is_left_out; /* see sweep_leaves_out; only `run` is set then */
    bool lacks_twin;  /* see CommonRoadOrigin; known only for a row that was just run */
} SweepRow;

/* Takes one row at a time; what the row points to is only borrowed. False stops the sweep. */
typedef struct RowConsumer {
    bool (*take)(struct RowConsumer *self, const SweepRow *row, Error *error);
} RowConsumer;

/* Runs that a search has chosen, in place of the sweep's own rows. They are numbered from 0. */
typedef struct ChosenRuns {
    uint64_t count;

    /* Both on any thread. The second fills in the row's result, or adds a fault that stops all. */
    void (*point)(const struct ChosenRuns *self, uint64_t run, SweepPoint *point);
    void (*simulate)(const struct ChosenRuns *self, const Setup *setup, SweepRow *row,
                     Error *error);
} ChosenRuns;

/* The scene that each of `jobs` workers read last. NULL when out of memory. */
typedef struct SceneCache SceneCache;
SceneCache *scene_caches_create(size_t jobs, Arena *arena);

typedef struct {
    const Sweep *sweep;
    uint64_t first_row;
    size_t jobs;
    const char *folder;       /* for the runs that are kept; may be NULL */
    const ChosenRuns *chosen; /* optional */
    SceneCache *caches;       /* optional: spares reading the scenes again at the next call */
} SweepEngine;

/* A run that cannot be set up is a row with its reason. */
bool engine_run(const SweepEngine *engine, RowConsumer *consumer, Error *error);

/* Where in a sweep's folder a kept run goes. */
#define KEPT_RUNS "runs"
bool kept_run_path(char path[PATH_MAX], const char *folder, uint64_t run, Error *error);
