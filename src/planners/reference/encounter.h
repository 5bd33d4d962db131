/* Turns an obstacle on any road into the gaps and speeds that the reference models read. */
#pragma once

#include "planners/reference/safety.h"

/* The ego, as the models see it. */
typedef struct {
    Frenet place;
    double speed, accel;
} LaneEgo;

/* False if the obstacle's centre is behind the ego's: no model minds those. */
bool encounter_with(const SafetySettings *settings, const Mission *mission, LaneEgo ego,
                    const ObservedObstacle *other, Encounter *encounter);
