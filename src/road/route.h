/* The way through a lanelet map: from behind the start, by successors and lane changes to the goal,
 * and on past it. */
#pragma once

#include "road/goal_state.h"
#include "road/map_settings.h"

typedef struct {
    Pose start;
    double speed, duration;
    const GoalState *states; /* alternatives; with none, the straightest way is taken */
    size_t state_count;
    double
        planned; /* m that the ego means to drive, where its speed at the start says too little */
    const Vec2 *path; /* if there is one, the road's line runs on it and not in the lanes' middle */
    size_t path_count;
} RouteRequest;

typedef struct {
    const Lanelet *lanelet;
    bool sideways; /* entered by a lane change, level with the entry to the leg before */
} RouteLeg;

typedef struct {
    RouteLeg *legs;
    size_t count;
    size_t start_leg;
    double start_s;        /* along that leg's lanelet */
    const GoalState *goal; /* NULL if no state was asked for */
    double to_goal;        /* m from the start to a place in it; INFINITY if it has no position */
    double needed;         /* m from the start that a run is likely to cover */
    double behind, ahead;  /* m of route to keep on either side of the start */
    bool is_ring;          /* the first leg follows the last, and the route is one lap */
} Route;

/* In m, along the centre lines of its legs. */
double route_length(const Route *route);

/* A goal that no lane leads to gives the route that comes nearest. False when out of memory. */
bool route_find(const LaneletMap *map, const RoutingSettings *settings, const RouteRequest *request,
                Arena *arena, Route *route);
