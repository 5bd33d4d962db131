/* The prediction model across the path: the lateral and yaw lines of the 3-DOF bicycle (Lu et al.,
 * eqs. 24 and 25) at a given forward speed, in the frame of the path. */
#pragma once

#include "numeric/condense.h"

/* The states. The input is the rate of the steering angle. */
enum {
    STATE_OFFSET,   /* m to the left of the path */
    STATE_HEADING,  /* rad from the path's tangent to the heading */
    STATE_VY,       /* m/s to the left, in the body frame */
    STATE_YAW_RATE, /* rad/s */
    STATE_STEER,    /* rad, at the front wheels */
    BICYCLE_STATES
};

typedef struct {
    double mass, yaw_inertia;
    double front_axle, rear_axle;
    double front_stiffness, rear_stiffness; /* N/rad, per axle */
    double speed;                           /* forward, above zero */
} Bicycle;

/* A quantity at one state, and its derivative by each state there. */
typedef struct {
    double value;
    double by[BICYCLE_STATES];
} Linearised;

typedef struct {
    Linearised offset_rate, vy_rate, yaw_accel;
    Linearised front_slip, rear_slip, lat_accel;
    double state[BICYCLE_STATES];
} LinearBicycle;

void bicycle_linearise(const Bicycle *bicycle, const double state[BICYCLE_STATES],
                       LinearBicycle *linear);

/* Divides the tyres' stiffness by `compliance`, and adds the steady side force that makes the
 * lateral acceleration `lat_accel`. */
void bicycle_adapt(Bicycle *bicycle, LinearBicycle *linear, double compliance, double lat_accel);

/* The acceleration of STATE_OFFSET, were the path straight. */
Linearised bicycle_offset_accel(const LinearBicycle *linear);

/* The steady lateral acceleration per steering angle. For a car that oversteers it is held to twice
 * a neutral car's, as it has no bound at the critical speed. */
double bicycle_gain(const Bicycle *bicycle);

/* Carries `change`, each state's difference from LinearBicycle.state, on by `period` seconds along
 * a straight path. */
void bicycle_step(const LinearBicycle *linear, double steer_rate, double period,
                  double change[BICYCLE_STATES]);

/* Each state's change from LinearBicycle.state over the horizon. `turns` holds the angle by which
 * the path turns in each step of `period` seconds. */
void bicycle_predict(const LinearBicycle *linear, const Condenser *horizon, double period,
                     const double *turns, Response changes[BICYCLE_STATES]);
