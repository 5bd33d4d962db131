/* Estimates an obstacle's pose and velocity from noisy sightings. The last estimate is carried
 * forward by the obstacle's acceleration and rate of turn, then moved towards the new sighting, so
 * steady braking or turning causes no lag. What is sensed exactly is passed on as it is. */
#pragma once

#include "world/sensor.h"

typedef struct {
    const Mission *mission;
    SensorNoise noise;
    double time_constant; /* s, above 0 */
} FilterSetup;

/* One obstacle's estimate. Start it as {0}. */
typedef struct {
    size_t sightings; /* in an unbroken row */
    double time;
    Pose pose;
    Vec2 velocity;
} ObstacleFilter;

/* Replaces `obstacle`, sensed at `time`, by the estimate. */
void obstacle_filter_update(ObstacleFilter *filter, const FilterSetup *setup, double time,
                            ObservedObstacle *obstacle);
