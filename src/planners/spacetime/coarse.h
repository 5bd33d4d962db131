/* The search's model of the vehicle, and what its motion costs: the optimiser's terms, roughly. */
#pragma once

#include "planners/spacetime/problem.h"

/* The centre as a point in the road's frame. `drift` is dd/dt. */
typedef struct {
    Frenet place;
    double speed, accel, drift;
} CoarseState;

/* An acceleration to hold, and an offset to steer for. */
typedef struct {
    double accel, offset;
    bool is_swerve; /* as fast as the grip and the steering allow */
} CoarseMove;

/* From knot k - 1 to knot k. */
CoarseState coarse_step(const SpacetimeProblem *problem, CoarseState from, CoarseMove move,
                        size_t k);

/* Both are per second. `drift_rate` is d2d/dt2, and obstacles count as `slack` metres smaller. */
double coarse_driving_cost(const SpacetimeProblem *problem, const CoarseState *state,
                           double drift_rate);
double coarse_hazard_cost(const SpacetimeProblem *problem, double slack, const CoarseState *state,
                          const Knot *knot);
