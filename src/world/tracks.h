/* The mechanics of a vehicle on two tracks with a motor each, on given ground (Zhai et al., section
 * II), for the models, the tracker and the limits that planners ask for.
 *
 * A track's force is per unit of the mass that it carries, which is half of the vehicle's. The mean
 * of the two is then the acceleration, and half their difference, the skew, turns the vehicle. */
#pragma once

#include "world/vehicle.h"

typedef struct {
    double half_gauge;         /* m */
    double stall_force;        /* m/s2 that a motor's torque gives */
    double power;              /* W/kg that reach a track */
    double rolling;            /* m/s2 against a moving track */
    double grip;               /* m/s2 that the ground can take */
    double turning;            /* m/s2 of skew that a turn about one track takes */
    double skew_per_yaw_accel; /* m */
    double max_lat_accel;      /* m/s2 at which it slides or tips over */
    double max_yaw_rate, max_yaw_accel;
} Tracks;

Tracks tracks_of(const Vehicle *vehicle, double friction);

/* The most that a motor gives its track at this speed, either way. */
static inline double tracks_motor_force(const Tracks *tracks, double track_speed)
{
    double speed = fabs(track_speed);
    return tracks->stall_force * speed > tracks->power ? tracks->power / speed
                                                       : tracks->stall_force;
}

/* The most that a track pulls the way it runs, after its rolling resistance. */
static inline double tracks_traction(const Tracks *tracks, double track_speed)
{
    return lesser(tracks_motor_force(tracks, track_speed) - tracks->rolling, tracks->grip);
}

/* The skew that balances the turning resistance, with the sign of the yaw rate. */
double tracks_turning_drag(const Tracks *tracks, double speed, double yaw_rate);

/* The yaw rate after `span` s of a skew against the turning resistance. The step is implicit, as
 * the resistance turns into dry friction at a standstill. */
double tracks_yaw_rate_after(const Tracks *tracks, double speed, double yaw_rate, double skew,
                             double span);

/* The fastest turn that the drive allows, and in which the vehicle neither slides nor tips. */
static inline double tracks_stable_yaw_rate(const Tracks *tracks, double speed)
{
    bool slow = tracks->max_yaw_rate * speed <= tracks->max_lat_accel;
    return slow ? tracks->max_yaw_rate : tracks->max_lat_accel / speed;
}

/* The fastest stable turn in which the motors can also hold the speed. */
double tracks_steady_yaw_rate(const Tracks *tracks, double speed);
