/* Turns a lanelet map into the road that planners drive on, along the route to the goal. */
#pragma once

#include "road/road.h"
#include "road/route.h"

/* Where the route leads. */
typedef struct {
    const GoalState *state; /* NULL if the request has none */
    double s;               /* of a place in or near it; INFINITY if it has no position */
} RouteGoal;

/* Gives a road that has a map its frame, sections and nominal lanes. False when out of memory. */
bool map_road_build(const RouteRequest *request, Arena *arena, Road *road, RouteGoal *goal);
