/* Cheap bounds that spare most obstacles the exact tests of the judge and the metrics. They are
 * worked out for a block of obstacles at once, in vectors. */
#pragma once

#include "traffic/obstacle.h"

enum {
    OBSTACLE_BLOCK_SIZE = 8
};

/* Bounding boxes, a column for each quantity. Obstacle i is slot i % OBSTACLE_BLOCK_SIZE of
 * its block. */
typedef struct {
    double x[OBSTACLE_BLOCK_SIZE], y[OBSTACLE_BLOCK_SIZE];
    double facing_x[OBSTACLE_BLOCK_SIZE], facing_y[OBSTACLE_BLOCK_SIZE];
    double velocity_x[OBSTACLE_BLOCK_SIZE], velocity_y[OBSTACLE_BLOCK_SIZE];
    double half_length[OBSTACLE_BLOCK_SIZE], half_width[OBSTACLE_BLOCK_SIZE],
        radius[OBSTACLE_BLOCK_SIZE];
    double move[OBSTACLE_BLOCK_SIZE]; /* m; no point moved further in the last advance */
} ObstacleBlock;

/* Stores an obstacle that has moved from `before`. */
void obstacle_block_set(ObstacleBlock *block, size_t slot, const Shape *shape, Pose before,
                        const ObstacleState *state);

/* Each gives a margin for every slot, which is positive only if that obstacle can be ruled out. */
typedef struct {
    /* It is further from the box than `clearance`, and than the two have moved together. */
    void (*find_distant)(const ObstacleBlock *block, const Box *box, double box_move,
                         double clearance, double margin[OBSTACLE_BLOCK_SIZE]);

    /* It does not touch the box within `horizon` seconds, if both hold their velocity. */
    void (*find_non_colliding)(const ObstacleBlock *block, const Box *box, Vec2 velocity,
                               double horizon, double margin[OBSTACLE_BLOCK_SIZE]);
} BroadPhase;

/* The vector or the portable version, whichever suits this processor. */
const BroadPhase *broad_phase(void);
