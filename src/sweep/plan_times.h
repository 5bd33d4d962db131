/* How long each stack's planner took, over the rows of a sweep. These are clock readings: they are
 * shown on request, and go to no file but timing.csv. */
#pragma once

#include "sweep/engine.h"

typedef struct {
    double *medians; /* s, one for each run that planned */
    size_t runs, room;
    uint64_t plans;
    double total, longest; /* s */
    uint64_t longest_run;  /* the row in which that was */
} StackTimes;

typedef struct {
    const Sweep *sweep;
    Arena *arena;
    StackTimes *stacks;
} PlanTimes;

bool plan_times_init(PlanTimes *times, const Sweep *sweep, Arena *arena, Error *error);
bool plan_times_add(PlanTimes *times, const SweepRow *row, Error *error);

/* plan_times_init, and then every row of a finished sweep's folder. */
bool plan_times_load(PlanTimes *times, const Sweep *sweep, const char *folder, Arena *arena,
                     Error *error);

/* The median of the runs' medians, in s; NAN if there is none. It reorders them. */
double stack_median_time(StackTimes *stack);
