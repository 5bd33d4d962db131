/* Tells whether a scenario is still the problem that a CommonRoad file set. */
#pragma once

#include "world/scenario.h"

typedef struct {
    char text[17];
} ProblemChecksum;

/* Covers the lanelets' bounds, the obstacles, the start, the goal, the vehicle's body and the
 * origin's facts. What a planner may choose, such as its target speed or lower limits, is left out.
 */
ProblemChecksum problem_checksum(const Scenario *scenario);
