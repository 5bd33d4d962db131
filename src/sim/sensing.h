/* What planner and tracker know of a run: the ego with its noise, the obstacles that the sensor
 * shows, with their delay, and any futures that are foreseen. It borrows what it is started with.
 */
#pragma once

#include "sim/config.h"
#include "sim/snapshot.h"
#include "traffic/foresight.h"
#include "world/finish.h"
#include "world/sensor_delay.h"

typedef struct {
    const Mission *mission;
    const SimSettings *sim;
    const Snapshot *now;
    Foresight foresight;
    Sensor sensor;
    SensorDelay delay;
    Finish finish;
    VehicleState noisy_ego;
    const VehicleState *ego; /* `noisy_ego`, or the truth */
} Sensing;

/* `now` is the run's present, which the loop keeps up to date. False when out of memory. */
bool sensing_start(Sensing *sensing, const Mission *mission, const SimSettings *sim,
                   const Snapshot *now, Arena *arena);

/* At every step. */
void sensing_update(Sensing *sensing);

/* For a call of the planner. */
Observation sensing_observe(Sensing *sensing);

static inline bool sensing_has_true_ego(const Sensing *sensing)
{
    return sensing->ego == &sensing->now->ego;
}
