/* Makes up for actuation delay. The commands under way cannot be changed any more, so the car is
 * carried forward over them, and the next one is chosen for the moment at which it will act. */
#pragma once

#include "trackers/ltv_mpc/actuator.h"
#include "trackers/ltv_mpc/bicycle.h"
#include "world/mission.h"

/* The state once every command under way has acted. `bicycle` and `linear` describe the car
 * at `state`. */
VehicleState state_after_delay(const Mission *mission, const Actuator *actuator,
                               const Bicycle *bicycle, const LinearBicycle *linear,
                               const VehicleState *state);
