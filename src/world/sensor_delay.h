/* Sensor delay: sightings reach the planner a whole number of steps after they are made. Until the
 * first is due, the planner gets those of the start. The memory lives in the arena. */
#pragma once

#include "world/sensor.h"

typedef struct {
    double time;
    ObservedObstacle *obstacles;
    size_t count;
} Scan;

typedef struct {
    size_t steps; /* 0 for no delay; nothing else is then set */
    size_t steps_per_plan;
    Scan *scans; /* a ring buffer, with one for each call of the planner that is yet to come */
    size_t room;
} SensorDelay;

/* `time` is in s. False when out of memory. */
bool sensor_delay_start(SensorDelay *delay, const Mission *mission, double time, Arena *arena);

/* To be called at every step, from 0, before the planner. `now` has the time and the ego. */
void sensor_delay_scan(SensorDelay *delay, Sensor *sensor, const Traffic *traffic, Observation now);

/* Stands in for sensor_observe. Obstacles that are foreseen are not delayed. */
void sensor_delay_observe(const SensorDelay *delay, Sensor *sensor, const Traffic *traffic,
                          Observation *seen);
