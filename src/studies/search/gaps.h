/* How near a run comes to each way of failing. A search follows these where the outcome alone is
 * the same everywhere. */
#pragma once

#include "sim/loop.h"

/* NAN where one does not apply. */
typedef struct {
    /* m that a corner could have been further out without leaving the road. On a map it is seen
     * only up to 1 m. */
    double edge;

    /* m: the geometric mean of each obstacle's least clearance, shifted by the vehicle's width so
     * that one near miss does not outweigh the rest. It is 0 at any contact, and unlike
     * min_clearance it moves with an obstacle that is not yet the nearest. */
    double mean_clearance;

    double time_left; /* s of the scenario's duration, if there is a goal to reach */
} RunGaps;

#define NO_GAPS ((RunGaps){NAN, NAN, NAN})

/* As simulate. mean_clearance costs time among many obstacles, and so is measured only if asked. */
bool simulate_with_gaps(const Setup *setup, bool each_obstacle, RunResult *result, RunGaps *gaps);
