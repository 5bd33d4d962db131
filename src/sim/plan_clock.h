/* The clock time of each call of a run's planner, for its median and its worst. */
#pragma once

#include "sim/loop.h"

/* The calls that planned fill `seconds` from its start, and those that kept a plan from its end. */
typedef struct {
    double *seconds;
    size_t room, planned, kept;
} PlanClock;

/* False when out of memory. */
bool plan_clock_start(PlanClock *clock, const Mission *mission, Arena *arena);

static inline void plan_clock_add(PlanClock *clock, double seconds, bool has_kept)
{
    if (clock->planned + clock->kept < clock->room) {
        clock->seconds[has_kept ? clock->room - ++clock->kept : clock->planned++] = seconds;
    }
}

/* Adds the run's calls to `timing`. The median leaves out those that kept the last plan, unless
 * there are no others. A program's first answer cannot be told from its start-up, so it counts as
 * the median. Over several problems, the median is the greatest. */
void plan_clock_finish(PlanClock *clock, bool is_program, Timing *timing);
