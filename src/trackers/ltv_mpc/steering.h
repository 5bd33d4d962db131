/* The lateral half of `ltv-mpc`: chooses the steering rate that keeps the car on the path. */
#pragma once

#include "trackers/ltv_mpc/bicycle.h"
#include "trackers/ltv_mpc/compliance.h"
#include "trackers/ltv_mpc/settings.h"
#include "trackers/tracker.h"

typedef struct {
    const LtvMpcSettings *settings;
    const Mission *mission;
    Condenser condenser;
    double period;              /* s, of a step of the prediction */
    double max_angle, max_rate; /* at the front wheels */
    double max_slope;           /* of the lateral speed over the forward one */

    TyreCompliance compliance;
    double last_rate;

    Response changes[BICYCLE_STATES];
} SteeringMpc;

/* False when memory runs out. */
bool steering_init(SteeringMpc *steering, const LtvMpcSettings *settings, const Mission *mission,
                   Arena *arena);

/* The car's state once the commands under way have acted. */
VehicleState steering_state_after_delay(SteeringMpc *steering, const Tracking *now,
                                        const Actuator *actuator);

/* Sets command->steer, within the grip that command->accel leaves. `measured` is false for a state
 * that is only predicted, which says nothing new about the tyres. */
QpStatus steering_command(SteeringMpc *steering, const Tracking *now, bool measured,
                          Command *command);
