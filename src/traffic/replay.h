/* Recorded traffic. It is exactly where it was recorded, moves evenly between two samples, and is
 * absent before the first and after the last. Its acceleration and yaw rate come from samples that
 * are past, so that they tell a planner nothing of the future. */
#pragma once

#include "traffic/obstacle.h"

/* Brings `state`, the obstacle's state at an earlier time, to `time`. */
void replay_at(const Obstacle *obstacle, double time, ObstacleState *state);
