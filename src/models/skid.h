/* What the tracked models share: the drive's limits, the channels, and the motion of a body that
 * does not slide sideways (Zhai et al., eq. 1). */
#pragma once

#include "models/substep.h"
#include "world/mission.h"

typedef enum {
    TRACK_LEFT,
    TRACK_RIGHT,
    TRACK_COUNT,
} TrackSide;

/* Indices in VehicleState.channels for the left track; add a TrackSide for either. */
enum {
    SKID_CHANNEL_SPEED = 0,
    SKID_CHANNEL_TORQUE = TRACK_COUNT,
    SKID_CHANNEL_POWER = 2 * TRACK_COUNT,
};
extern const char *const skid_channels[];

/* One track's value, from the mean of the two and `skew`, which is (right - left) / 2. */
static inline double track_side_value(TrackSide side, double mean, double skew)
{
    return side == TRACK_LEFT ? mean - skew : mean + skew;
}

static inline double track_speed(const VehicleState *state, TrackSide side, double half_gauge)
{
    return track_side_value(side, state->velocity.x, half_gauge * state->yaw_rate);
}

/* The command's acceleration within the drive's limits, and the grip. */
double skid_accel(const Mission *mission, const VehicleState *state, const Command *command);

/* The yaw rate for the step's end, within the drive's limits and `most`. */
double skid_yaw_rate(const Mission *mission, const VehicleState *state, const Command *command,
                     double most);

/* Moves on for `span` s, in which the yaw rate changes evenly to `yaw_rate`. Braking ends at rest.
 * Sets every field but the channels. */
void skid_move(VehicleState *state, double accel, double yaw_rate, double span);
