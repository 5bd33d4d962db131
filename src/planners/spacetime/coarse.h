/* The search's model of the vehicle, and what its motion costs: the optimiser's terms, roughly.
 * All the moves from one state are driven side by side, by vector kernels (base/simd.h). */
#pragma once

#include "planners/spacetime/problem.h"

enum {
    COARSE_VECTOR_WIDTH = 4, /* arrays are worked on up to a multiple of this */
    COARSE_MAX_MOVES = 56
};

static inline size_t coarse_padded_count(size_t count)
{
    return (count + COARSE_VECTOR_WIDTH - 1) / COARSE_VECTOR_WIDTH * COARSE_VECTOR_WIDTH;
}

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

/* A state, with what it took to get there. */
typedef struct {
    CoarseState state;
    double cost;
    double miss; /* the least squared miss of the goal so far */
} CoarseProgress;

/* One CoarseProgress for each move. */
typedef struct {
    size_t count;
    CoarseMove moves[COARSE_MAX_MOVES];
    double s[COARSE_MAX_MOVES], d[COARSE_MAX_MOVES], speed[COARSE_MAX_MOVES],
        accel[COARSE_MAX_MOVES], drift[COARSE_MAX_MOVES];
    double cost[COARSE_MAX_MOVES], miss[COARSE_MAX_MOVES];
} CoarseBatch;

static inline CoarseState coarse_state_of(const CoarseBatch *batch, size_t i)
{
    return (CoarseState){
        {batch->s[i], batch->d[i]}, batch->speed[i], batch->accel[i], batch->drift[i]};
}

/* The knots that a batch is driven over, and on what terms. */
typedef struct {
    size_t first, last;
    double slack; /* m by which obstacles count as smaller */
    double bound; /* of a move that comes to cost this much, nothing else is to be relied on */
} CoarseLayer;

/* From knot k - 1 to knot k. */
CoarseState coarse_step(const SpacetimeProblem *problem, CoarseState from, CoarseMove move,
                        size_t k);

double coarse_squared_miss(const SpacetimeProblem *problem, const CoarseState *state);

/* Fills in a batch from its moves. */
void coarse_drive(const SpacetimeProblem *problem, const CoarseLayer *layer,
                  const CoarseProgress *from, CoarseBatch *batch);
