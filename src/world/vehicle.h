/* The ego vehicle: what it is, where it is, and what it is told to do. Its centre of mass is the
 * centre of its footprint. */
#pragma once

#include "base/param.h"
#include "geometry/shape.h"

typedef enum {
    VEHICLE_CAR,
    VEHICLE_TRACKED,
} VehicleKind;

typedef struct {
    double front_axle, rear_axle;           /* m from the centre of mass */
    double front_stiffness, rear_stiffness; /* N/rad, per tyre; an axle has two */
    double max_steer, max_steer_rate;       /* at the front wheels */
    double power_speed; /* m/s above which the drive's power limits it; NAN if it never does */
} CarChassis;

/* Those that are NAN follow from the vehicle's size and mass: read them through tracks_of. */
typedef struct {
    double track_gauge, contact_length, mass_height;
    double sprocket_radius, gear_ratio, efficiency;
    double motor_torque, motor_power; /* of one of the two motors, at its shaft */
    double rolling_resistance, turning_resistance;
    double max_yaw_rate, max_yaw_accel;
} TrackedChassis;

typedef struct {
    VehicleKind kind;
    double length, width;
    double mass, yaw_inertia;
    double max_speed, max_accel, max_decel;
    bool scale_defaults;
    CarChassis car;         /* of a VEHICLE_CAR */
    TrackedChassis tracked; /* of a VEHICLE_TRACKED */
} Vehicle;

extern const char *const vehicle_kind_names[];
extern const Param car_params[];
extern const Param tracked_params[];

/* The parameters of a vehicle of this kind, `kind` among them. */
const Param *vehicle_params(VehicleKind kind);

/* How a vehicle compares with the standard one of its kind, for the defaults that follow it.
 * docs/scaling.md gives the rule and its reasons. */
Scale vehicle_scale(const Vehicle *vehicle, bool on_road);

/* The table's defaults at that scale, made to suit the mass or the motors that `given` has. */
Vehicle vehicle_defaults_for(const Vehicle *given, bool on_road);

static inline double vehicle_wheelbase(const Vehicle *vehicle)
{
    return vehicle->car.front_axle + vehicle->car.rear_axle;
}

/* In kg m2. A car's radius of gyration is about half of its wheelbase. Below 3% of it, the brakes
 * would spin the body faster than an integrator's substep can follow. */
static inline double car_least_yaw_inertia(const Vehicle *vehicle)
{
    return vehicle->mass * square(0.03 * vehicle_wheelbase(vehicle));
}

/* What a car's drive can give at a speed, in m/s2, whatever the grip. */
static inline double car_drive_limit(const Vehicle *vehicle, double speed)
{
    double knee = vehicle->car.power_speed;
    return knee > 0 && speed > knee ? vehicle->max_accel * knee / speed : vehicle->max_accel;
}

/* The tightest bend that the centre can follow, in 1/m; large but finite on tracks. */
double vehicle_max_curvature(const Vehicle *vehicle);

/* What a vehicle of either kind can hold at a speed, on ground of this friction, with nothing in
 * reserve. A car is limited by its steering and its grip. Tracks are limited by their motors, by
 * sliding and by tipping over; at rest they keep a yaw rate, and their curvature is large but
 * finite. */
double vehicle_curvature_limit(const Vehicle *vehicle, double friction, double speed);
double vehicle_yaw_rate_limit(const Vehicle *vehicle, double friction, double speed);

/* The acceleration that is left at a speed on a straight, in m/s2; never negative. */
double vehicle_accel_limit(const Vehicle *vehicle, double friction, double speed);

enum {
    STATE_MAX_CHANNELS = 8
};

typedef struct {
    Pose pose;
    double heading; /* the angle of pose.facing, continuous over the run */
    Vec2 velocity;  /* in the body frame: forward, left */
    double yaw_rate;
    double accel;     /* forward, as the occupant feels it */
    double lat_accel; /* to the left, as the occupant feels it */
    double steer;     /* front-wheel angle */
    double drive;     /* longitudinal force per mass that the drive or the brakes apply */
    double channels[STATE_MAX_CHANNELS]; /* the model's own, see ModelType.channels */
} VehicleState;

static inline double state_speed(const VehicleState *state)
{
    return vec_length(state->velocity);
}

static inline Vec2 state_world_velocity(const VehicleState *state)
{
    return vec_from_frame(state->velocity, state->pose.facing);
}

/* Whether it moves enough to have a direction of travel. */
static inline bool state_is_rolling(const VehicleState *state)
{
    return vec_dot(state->velocity, state->velocity) > 1e-6;
}

/* The angle from the heading to the direction of travel; 0 at a standstill. */
static inline double state_slip_angle(const VehicleState *state)
{
    return state_is_rolling(state) ? vec_angle(state->velocity) : 0;
}

static inline void state_set_heading(VehicleState *state, double heading)
{
    state->heading = heading;
    state->pose.facing = vec_from_angle(heading);
}

static inline Box vehicle_footprint(const Vehicle *vehicle, Pose pose)
{
    return box_at(pose, vehicle->length, vehicle->width);
}

/* Held for one step. The model applies the vehicle's limits; braking never reverses. */
typedef struct {
    double accel;    /* longitudinal force per mass; on tracks, net of the rolling resistance */
    double steer;    /* a car's front-wheel angle to move to */
    double yaw_rate; /* a tracked vehicle's, to reach by the end of the step */
} Command;
