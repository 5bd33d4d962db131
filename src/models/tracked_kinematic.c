/* Two tracks that run at whatever speeds the drive allows (Zhai et al., eq. 1). */
#include "models/model.h"
#include "models/skid.h"
#include "world/tracks.h"

typedef struct {
    const Mission *mission;
    double half_gauge;
} TrackedKinematic;

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    (void)settings;
    TrackedKinematic *model = ARENA_NEW(arena, TrackedKinematic, 1);
    if (model != NULL) {
        *model =
            (TrackedKinematic){mission, tracks_of(&mission->vehicle, mission->friction).half_gauge};
    }
    return model;
}

static void report(const void *self, VehicleState *state)
{
    const TrackedKinematic *model = self;
    for (TrackSide side = 0; side < TRACK_COUNT; side++) {
        state->channels[SKID_CHANNEL_SPEED + side] = track_speed(state, side, model->half_gauge);
        state->channels[SKID_CHANNEL_TORQUE + side] = state->channels[SKID_CHANNEL_POWER + side] =
            NAN;
    }
}

static void advance(const void *self, const Command *command, VehicleState *state)
{
    const Mission *mission = ((const TrackedKinematic *)self)->mission;
    double yaw_rate = skid_yaw_rate(mission, state, command, mission->vehicle.tracked.max_yaw_rate);
    skid_move(state, skid_accel(mission, state, command), yaw_rate, mission->step);
    report(self, state);
}

const ModelType tracked_kinematic_model = {
    .info = {.name = "tracked-kinematic",
             .summary = "two tracks that never slip, with no forces",
             .traits = FITS_TRACKED},
    .channels = skid_channels,
    .create = create,
    .start = report,
    .advance = advance,
};
