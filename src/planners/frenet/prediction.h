/* Where the others are expected at each point of the horizon, from what has been seen so far. They
 * keep to their lanes and do not react to the ego. What is on no lane goes straight on. */
#pragma once

#include "planners/frenet/settings.h"
#include "world/mission.h"
#include "world/observation.h"

enum {
    FRENET_MAX_OBSTACLES = 128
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
    double distance; /* from the ego, at present */
    Interval d;      /* what it covers over the horizon */
    FrenetObstacleState at[FRENET_POINTS];
} FrenetObstacle;

typedef struct {
    const FrenetSettings *settings;
    const Mission *mission;
    struct Smoothed *smoothed; /* by Sighting.index */
    FrenetObstacle *obstacles;
    size_t count, room;
} FrenetPrediction;

/* False when out of memory. */
bool frenet_prediction_init(FrenetPrediction *prediction, const FrenetSettings *settings,
                            const Mission *mission, Arena *arena);

/* Takes in every observation, to smooth the speeds and accelerations. */
void frenet_prediction_observe(FrenetPrediction *prediction, const Observation *seen);

/* Fills in the predictions of what can matter; if there is not room for all, of the nearest. */
void frenet_prediction_update(FrenetPrediction *prediction, const Observation *seen);
