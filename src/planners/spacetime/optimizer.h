/* Iterative LQR (Li and Todorov, 2004) over the bicycle's jerk and steering rate, with the steering
 * rate as a hard bound (after Tassa, Mansard and Todorov, 2014). */
#pragma once

#include "planners/spacetime/cost.h"

/* A change of the two inputs at a knot: `offset` plus `gain` times the change of the state. */
typedef struct {
    double offset[2];
    double gain[2][BICYCLE_STATE_COUNT];
} KnotPolicy;

/* Room to work in; it keeps nothing from call to call. */
typedef struct {
    CostChoices choices;
    KnotModel models[MAX_KNOTS];
    KnotPolicy policies[MAX_KNOTS];
    BicycleMotion trial;
} SpacetimeOptimizer;

/* Drives from `motion->points[0]` along `guide`, which has a state for each knot and need not be
 * drivable, and improves on that. `motion->places[0]` must be near the start. A rough guide is
 * given up, with a cost above `to_beat`, if it cannot beat that even under softened penalties. */
void spacetime_optimize(SpacetimeOptimizer *optimizer, const SpacetimeProblem *problem,
                        const BicyclePoint *guide, bool is_rough, double to_beat,
                        BicycleMotion *motion);
