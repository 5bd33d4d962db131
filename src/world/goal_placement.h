/* Finds a goal of states in the frame of a road that was built from a lanelet map. */
#pragma once

#include "road/map_road.h"
#include "world/goal.h"

/* Sets the goal's `aim`, `aim_s` and `aim_d`. */
void goal_place(Goal *goal, const Road *road, RouteGoal route_goal);
