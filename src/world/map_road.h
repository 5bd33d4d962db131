/* Turns a lanelet map into the road that planners drive on. */
#pragma once

#include "road/road.h"
#include "road/route.h"
#include "world/goal.h"

/* Gives a road that has a map its frame, sections and nominal lanes, and tells a goal of states,
 * unless that is NULL, where it lies in that frame. False when out of memory. */
bool survey_road(const RouteRequest *request, Arena *arena, Road *road, Goal *goal);

/* A speed to drive at on such a road: that of the start, within the speed limit, and changed as
 * little as it takes to meet the goal, which may be NULL. */
double survey_target_speed(const Road *road, const Goal *goal, Vec2 start, double speed);
