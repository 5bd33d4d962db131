/* Lanelets and goal states as <veer/planner.h> has them, rounded as a program reads them. Both
 * functions set their fields of `mission`, and return false when out of memory. */
#pragma once

#include <veer/planner.h>

#include "world/goal.h"

bool public_lanelets(const LaneletMap *map, Arena *arena, VeerMission *mission);
bool public_goal_states(const Goal *goal, Arena *arena, VeerMission *mission);
