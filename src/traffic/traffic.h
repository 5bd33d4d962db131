/* All obstacles of a run, moving on step by step: by their scripts, or in reaction to each other
 * and to the ego. Its memory lives in the arena, and it borrows the obstacles and the road. */
#pragma once

#include "road/road.h"
#include "traffic/broad_phase.h"

/* The ego, as the traffic sees it. */
typedef struct {
    Pose pose;
    Vec2 velocity;
} EgoMotion;

typedef struct {
    const Obstacle *obstacles;
    size_t obstacle_count;
    const Road *road; /* NULL on open ground */
    Shape ego_shape;
    EgoMotion ego;
    double ego_s; /* on the road; it tells the pass, where there are several */
    const struct Storyboard *storyboard; /* NULL if there is none */
} TrafficStart;

typedef struct {
    const Obstacle *obstacles;
    size_t count;
    ObstacleState *states;
    Pose *before;          /* where each was before the last advance */
    ObstacleBlock *blocks; /* the same states, for the broad phase */
    double time;

    const Road *road;                  /* as the scenario gives it, whichever way the ego faces */
    struct RoadVehicle *road_vehicles; /* per obstacle; used by those that keep to the road */
    struct Interaction *interaction;   /* NULL if nothing reacts and there are no events */
    struct Entities *entities;         /* NULL if there is no storyboard */
    EgoMotion ego;                     /* at `time`, if either of those is there */
} Traffic;

/* False when out of memory. A Traffic must not be moved once it is started. */
bool traffic_start(Traffic *traffic, const TrafficStart *start, Arena *arena);

/* Moves on to `time`, at which the ego is in the state given. The step may have any length, 0 too:
 * a long one is divided, with the ego on a straight line between its two states. */
void traffic_advance(Traffic *traffic, EgoMotion ego, double time);

/* Whether the storyboard's stop trigger has fired. */
bool traffic_has_stopped(const Traffic *traffic);

/* Goes back to a share of the last advance, for a run that ends between two steps. */
void traffic_rewind(Traffic *traffic, double share);
