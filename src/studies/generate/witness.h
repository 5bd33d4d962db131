/* A witness: one comfortable way through a generated scene, which shows that it can be solved. It
 * drives along the x axis, with smooth changes of speed and offset, and is then turned about the
 * origin with its scene. */
#pragma once

#include "geometry/shape.h"

enum {
    WITNESS_MAX_MOVES = 4
};

typedef struct {
    double start, duration; /* s */
    double speed_gain;      /* m/s */
    double shift;           /* m to the left */
} WitnessMove;

typedef struct {
    double y, speed; /* at the start */
    double turn;     /* rad */
    double arrival;  /* when it is at the goal, in s */
    WitnessMove moves[WITNESS_MAX_MOVES];
    size_t move_count;
} Witness;

/* It faces the way it moves. */
Pose witness_pose(const Witness *witness, double time);
