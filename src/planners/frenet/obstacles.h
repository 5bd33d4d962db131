/* The obstacles that can matter to `frenet`, as boxes at each point of its horizon, sampled from
 * their forecasts. */
#pragma once

#include "planners/frenet/traffic_kernel.h"
#include "prediction/forecast.h"
#include "world/mission.h"

enum {
    FRENET_MAX_OBSTACLES = 128
};

enum {
    FRENET_RIGHT,
    FRENET_LEFT,
    FRENET_SIDES
};

typedef struct {
    Pose pose;
    Vec2 velocity;
    Frenet place, reach; /* the centre and the half extents in the road's frame */
    double speed;        /* along the road */
    bool in_line;        /* it stands or moves along the road, and does not cross it */
} FrenetObstacleState;

/* One future of one box. A fork in its lane gives several futures, a polygon a box for each edge.
 */
typedef struct {
    double half_length, half_width, radius; /* a box with a rounded rim */
    double weight;                          /* of its costs, up to 1 */
    bool is_likely;                         /* the best guess for its obstacle */
    bool is_follower;                       /* behind the ego and in line with it, at present */
    bool is_standing;
    bool is_vulnerable;           /* it moves, and is as narrow as a pedestrian or a rider */
    double distance;              /* from the ego, at present */
    Interval d;                   /* what it covers over the horizon */
    Interval gaps[FRENET_SIDES];  /* if it stands, the d at which the ego's centre gets past it */
    double comfort[FRENET_SIDES]; /* the clearance wanted; less where a gap allows no more */
    FrenetObstacleState at[FRENET_POINTS];
    FrenetObstacleRows rows; /* the same, for the kernels */
    double delay_cost;       /* of ending behind it */
} FrenetObstacle;

typedef struct {
    const FrenetSettings *settings;
    const Mission *mission;
    FrenetObstacle *items;
    size_t count, room;
} FrenetObstacles;

/* False when out of memory. */
bool frenet_obstacles_init(FrenetObstacles *set, const FrenetSettings *settings,
                           const Mission *mission, Arena *arena);

/* Samples what can matter; if there is not room for all, the nearest. */
void frenet_obstacles_update(FrenetObstacles *set, const Observation *seen);
