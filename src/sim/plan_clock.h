/* The clock time of each call of a run's planner, for its median and its worst. */
#pragma once

#include "sim/loop.h"

typedef struct {
    double *seconds;
    size_t count, room;
} PlanClock;

/* False when out of memory. */
bool plan_clock_start(PlanClock *clock, const Mission *mission, Arena *arena);

static inline void plan_clock_add(PlanClock *clock, double seconds)
{
    if (clock->count < clock->room) {
        clock->seconds[clock->count++] = seconds;
    }
}

/* Adds the run's calls to `timing`. A program's first answer cannot be told from its start-up, so
 * it counts as the median of the others. Over several problems, the median is the greatest. */
void plan_clock_finish(PlanClock *clock, bool is_program, Timing *timing);
