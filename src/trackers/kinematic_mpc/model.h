/* The kinematic car of Qian et al., eq. 29, and its Jacobian. It is written for the centre of mass,
 * which is the point that plans describe, and in the frame of the path's tangent. */
#pragma once

#include "world/vehicle.h"

/* A rate, and its derivatives by the heading and the wheel angle. */
typedef struct {
    double value;
    double by_heading, by_steer;
} LinearisedRate;

/* Per metre travelled, so each is also the derivative of the rate in time by the speed. */
typedef struct {
    LinearisedRate across; /* m/m, to the left of the path */
    LinearisedRate turn;   /* rad/m */
} KinematicRates;

/* `heading` is the angle from the tangent to the car's heading. */
KinematicRates kinematic_rates(const CarChassis *car, double heading, double steer);
