/* The longitudinal half of `ltv-mpc`: chooses the rate of the drive or brake force that keeps the
 * car at the plan's speed and at the place where the plan is due. */
#pragma once

#include "numeric/condense.h"
#include "trackers/ltv_mpc/settings.h"
#include "trackers/tracker.h"

typedef struct {
    const LtvMpcSettings *settings;
    const Mission *mission;
    DriveLimits limits;
    Condenser condenser;
    double period; /* s, of a step of the prediction */

    /* The first three are errors from the plan. Forces are per mass. */
    Response lead, speed, accel, force;
} DriveMpc;

/* Tightens `limits` to the force and force rate of the settings. */
void drive_limit(const LtvMpcSettings *settings, const Mission *mission, DriveLimits *limits);

/* False when memory runs out. */
bool drive_init(DriveMpc *drive, const LtvMpcSettings *settings, const Mission *mission,
                Arena *arena);

/* Whether the car has come to rest where the plan has. */
bool drive_is_parked(const DriveMpc *drive, const Tracking *now);

/* The force per mass that keeps a parked car still. */
double drive_hold(const DriveMpc *drive, const VehicleState *state);

/* Sets command->accel. */
QpStatus drive_command(DriveMpc *drive, const Tracking *now, Command *command);
