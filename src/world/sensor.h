/* Turns the traffic into what a planner may see. */
#pragma once

#include "traffic/traffic.h"
#include "world/mission.h"
#include "world/observation.h"
#include "world/occlusion.h"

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
    Occlusion *occlusion;      /* NULL, unless it is set after sensor_start */
} Sensor;

/* False when out of memory. */
bool sensor_start(Sensor *sensor, const Mission *mission, SensorNoise noise, Arena *arena);

/* Fills in the obstacles of `seen`, whose ego is set. One is in range if any part of it is. */
void sensor_observe(Sensor *sensor, const Traffic *traffic, Observation *seen);

/* The same for one obstacle, whatever may hide it. False if it is absent or out of range. */
bool sensor_sight(Sensor *sensor, const Traffic *traffic, size_t index, const Observation *seen,
                  ObservedObstacle *out);

/* Whether foresight covers an obstacle, which is then neither hidden nor delayed. */
bool sensor_foresees(const Observation *seen, size_t index);
