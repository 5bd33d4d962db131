/* Turns the traffic into what a planner may see. */
#pragma once

#include "traffic/traffic.h"
#include "world/mission.h"
#include "world/observation.h"

/* Standard deviations of what is seen of an obstacle. */
typedef struct {
    double position_noise, speed_noise, heading_noise;
} SensorNoise;

extern const Param noise_params[];

static inline bool sensor_is_noisy(const SensorNoise *noise)
{
    return noise->position_noise + noise->speed_noise + noise->heading_noise > 0;
}

/* Derives a sighting's fields in the frame from those in the world. `near_s` is as for
 * frame_locate. */
void observed_obstacle_locate(ObservedObstacle *sighting, const Frame *frame, double near_s);

/* Sets all of a sighting but its index and its shape, which are kept. */
void observed_obstacle_set(ObservedObstacle *sighting, const Frame *frame,
                           const ObstacleState *state, double near_s);

typedef struct {
    const Mission *mission;
    SensorNoise noise;
    ObservedObstacle *latest;  /* per obstacle: how it was last seen */
    ObservedObstacle *visible; /* those in range now */
} Sensor;

/* False when out of memory. */
bool sensor_start(Sensor *sensor, const Mission *mission, SensorNoise noise, Arena *arena);

/* Fills in the obstacles of `seen`, whose ego is set. One is in range if any part of it is. */
void sensor_observe(Sensor *sensor, const Traffic *traffic, Observation *seen);
