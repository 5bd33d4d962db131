/* Cheap bounds that spare most obstacles the exact tests of the judge and the metrics. They are
 * worked out for a block of obstacles at once, in vectors. */
#pragma once

#include "traffic/obstacle.h"

enum {
    BLOCK_SIZE = 8
};

/* Bounding boxes, a column for each quantity. Obstacle i is lane i % BLOCK_SIZE of its block. */
typedef struct {
    double x[BLOCK_SIZE], y[BLOCK_SIZE];
    double facing_x[BLOCK_SIZE], facing_y[BLOCK_SIZE];
    double velocity_x[BLOCK_SIZE], velocity_y[BLOCK_SIZE];
    double half_length[BLOCK_SIZE], half_width[BLOCK_SIZE], radius[BLOCK_SIZE];
    double move[BLOCK_SIZE]; /* at least how far any point has come in the last advance, in m */
} Block;

/* Enters an obstacle that has come from `before`. */
void block_set(Block *block, size_t lane, const Shape *shape, Pose before,
               const ObstacleState *state);

/* Each gives a number for every lane, which is positive only if that obstacle can be ruled out. */
typedef struct {
    /* It is further from the box than `clearance`, and than the two have moved together. */
    void (*find_distant)(const Block *block, const Box *box, double box_move, double clearance,
                         double spare[BLOCK_SIZE]);

    /* It does not touch the box within `horizon` seconds, if both hold their velocity. */
    void (*find_missing)(const Block *block, const Box *box, Vec2 velocity, double horizon,
                         double spare[BLOCK_SIZE]);
} BroadPhase;

/* The build for this processor. */
const BroadPhase *broad_phase(void);
