/* Two tracks with a motor and a brake each, against rolling and turning resistance (Zhai et al.,
 * eqs. 2 to 7).
 *
 * The drive controls the tracks' speeds: it asks for the forces that the command needs. While the
 * motors and the ground give them, the step is exact. Otherwise the forces are cut to their limits
 * and the motion follows from them, in short substeps. Forces are as in world/tracks.h, and net of
 * the rolling resistance until they are reported. One pair of equations then covers every regime.
 */
#include "models/model.h"
#include "models/plant.h"
#include "models/skid.h"
#include "world/tracks.h"

static const double longest_substep = 0.0125; /* s */

typedef struct {
    const Mission *mission;
    Tracks tracks;
    double mass; /* kg, the true one */
} Tracked;

typedef struct {
    double mean, skew;
} TrackForces;

/* The same motors move another mass. Ratings that follow from the mass keep the rated one's. */
static Tracks loaded_tracks(const Mission *mission, double mass_scale)
{
    Tracks tracks = tracks_of(&mission->vehicle, mission->friction);
    tracks.stall_force /= mass_scale;
    tracks.power /= mass_scale;
    return tracks;
}

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    double scale = ((const PlantSettings *)settings)->mass_scale;
    Tracked *model = ARENA_NEW(arena, Tracked, 1);
    if (model != NULL) {
        *model = (Tracked){mission, loaded_tracks(mission, scale), scale * mission->vehicle.mass};
    }
    return model;
}

/* The motor limits the force along a track's motion. Against it, the brake helps up to the grip. */
static Interval force_range(const Tracks *tracks, double speed)
{
    double pull = tracks_traction(tracks, speed);
    if (speed == 0) {
        return interval_around(0, greater(pull, 0));
    }
    pull = greater(pull, -tracks->grip);
    return speed > 0 ? (Interval){-tracks->grip, pull} : (Interval){-pull, tracks->grip};
}

/* The nearest forces that the tracks can give: braking comes first, then steering, then driving. */
static TrackForces limit_forces(const Tracks *tracks, double speed, double yaw_rate,
                                TrackForces wanted)
{
    Interval left = force_range(tracks, speed - tracks->half_gauge * yaw_rate);
    Interval right = force_range(tracks, speed + tracks->half_gauge * yaw_rate);
    double braking = lesser(wanted.mean, 0);
    double skew =
        clamp(wanted.skew, lesser(right.low - braking, 0), greater(braking - left.low, 0));
    skew = clamp(skew, 0.5 * (right.low - left.high), 0.5 * (right.high - left.low));
    double mean = clamp(wanted.mean, greater(left.low + skew, right.low - skew),
                        lesser(left.high + skew, right.high - skew));
    return (TrackForces){mean, skew};
}

static double skew_for(const Tracks *tracks, double speed, double yaw_rate, double yaw_accel)
{
    return tracks->skew_per_yaw_accel * yaw_accel + tracks_turning_drag(tracks, speed, yaw_rate);
}

static bool is_within_limits(const Tracks *tracks, double speed, double yaw_rate, double accel,
                             double yaw_accel)
{
    TrackForces wanted = {accel, skew_for(tracks, speed, yaw_rate, yaw_accel)};
    TrackForces given = limit_forces(tracks, speed, yaw_rate, wanted);
    return given.mean == wanted.mean && given.skew == wanted.skew;
}

/* Eq. 6. A motor that holds its track back generates, and the losses then work for it. */
static void report_motors(const Tracked *model, TrackForces net, VehicleState *state)
{
    const Tracks *tracks = &model->tracks;
    const Vehicle *vehicle = &model->mission->vehicle;
    double lever = vehicle->tracked.sprocket_radius / vehicle->tracked.gear_ratio;
    double efficiency = vehicle->tracked.efficiency;
    for (TrackSide side = 0; side < TRACK_COUNT; side++) {
        double speed = track_speed(state, side, tracks->half_gauge);
        double force = track_side_value(side, net.mean, net.skew) +
                       (speed != 0 ? copysign(tracks->rolling, speed) : 0);
        double most = tracks_motor_force(tracks, speed) / efficiency;
        double at_shaft = force * speed < 0 ? force * efficiency : force / efficiency;
        double newtons = 0.5 * model->mass * clamp(at_shaft, -most, most);
        state->channels[SKID_CHANNEL_SPEED + side] = speed;
        state->channels[SKID_CHANNEL_TORQUE + side] = newtons * lever;
        state->channels[SKID_CHANNEL_POWER + side] = newtons * speed;
    }
}

static void start(const void *self, VehicleState *state)
{
    report_motors(self, (TrackForces){0, 0}, state);
}

/* A step in which the limits bind. The drive still aims at the even change of yaw rate. The forces
 * are found in short substeps, and the last of them are returned. */
static TrackForces advance_at_limits(const Tracked *model, double accel, double yaw_rate,
                                     VehicleState *state)
{
    const Tracks *tracks = &model->tracks;
    int count = substep_count(model->mission->step * (1 / longest_substep));
    double span = model->mission->step / count;
    TrackForces given = {0, 0};
    for (int left = count; left > 0; left--) {
        double speed = state->velocity.x;
        double aim = left > 1 ? lerp(state->yaw_rate, yaw_rate, 1.0 / left) : yaw_rate;
        TrackForces wanted = {speed > 0 ? accel : greater(accel, 0),
                              skew_for(tracks, speed, aim, (aim - state->yaw_rate) / span)};
        given = limit_forces(tracks, speed, state->yaw_rate, wanted);
        if (given.skew != wanted.skew) {
            aim = tracks_yaw_rate_after(tracks, speed, state->yaw_rate, given.skew, span);
        }
        skid_move(state, given.mean, aim, span);
    }
    return given;
}

static void advance(const void *self, const Command *command, VehicleState *state)
{
    const Tracked *model = self;
    const Tracks *tracks = &model->tracks;
    double step = model->mission->step;
    double speed = state->velocity.x;
    double accel = skid_accel(model->mission, state, command);
    accel = speed > 0 ? accel : greater(accel, 0);
    double end_speed = greater(speed + accel * step, 0);
    double yaw_rate =
        skid_yaw_rate(model->mission, state, command, tracks_stable_yaw_rate(tracks, end_speed));
    double yaw_accel = (yaw_rate - state->yaw_rate) / step;

    TrackForces net = {accel, skew_for(tracks, end_speed, yaw_rate, yaw_accel)};
    if (is_within_limits(tracks, speed, state->yaw_rate, accel, yaw_accel) &&
        is_within_limits(tracks, end_speed, yaw_rate, accel, yaw_accel)) {
        skid_move(state, accel, yaw_rate, step);
    } else {
        net = advance_at_limits(model, accel, yaw_rate, state);
    }
    /* At rest the brakes hold the vehicle, with no force from the motors. */
    bool at_rest = state->velocity.x == 0 && state->yaw_rate == 0;
    report_motors(model, (TrackForces){state->accel, at_rest ? 0 : net.skew}, state);
}

const ModelType tracked_model = {
    .info = {.name = "tracked",
             .summary =
                 "two motors of limited torque and power, against rolling and turning resistance",
             .traits = FITS_TRACKED,
             .params = plant_mass_params,
             .settings_size = sizeof(PlantSettings)},
    .channels = skid_channels,
    .create = create,
    .start = start,
    .advance = advance,
};
