/* The way through a lanelet map: from behind the start, by successors and lane changes to the goal,
 * and on past it. */
#pragma once

#include "road/goal_state.h"

typedef struct {
    Pose start;
    double speed, duration;
    const GoalState *states; /* alternatives; none for the most natural way on */
    size_t state_count;
} RouteRequest;

typedef struct {
    const Lanelet *lanelet;
    bool sideways; /* it is entered from its neighbour, where that one is entered */
} RouteLeg;

typedef struct {
    RouteLeg *legs;
    size_t count;
    size_t start_leg;
    double start_s;       /* along that leg's lanelet */
    const GoalState *aim; /* NULL if no state was asked for */
    double to_aim;        /* m from the start to a place in it; INFINITY if it has no position */
    double needed;        /* m from the start that a run is likely to cover */
    double behind, ahead; /* m of the route that are of use, from the start */
} Route;

/* A goal that no lane leads to gives the route that comes nearest. False when out of memory. */
bool route_find(const LaneletMap *map, const RouteRequest *request, Arena *arena, Route *route);
