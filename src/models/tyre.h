/* The side force of an axle's tyres, and how it shares their grip with driving and braking. Forces
 * are per unit of the vehicle's mass, in m/s2. */
#pragma once

#include "base/param.h"
#include "geometry/vec2.h"

typedef enum {
    TYRES_LINEAR,
    TYRES_MAGIC_FORMULA,
} TyreLaw;

typedef struct {
    TyreLaw tyres;
    double tyre_shape, tyre_curvature; /* the magic formula's C and E */
} TyreSettings;

extern const Param tyre_params[];

typedef struct {
    TyreSettings law;
    double stiffness; /* side force per rad, at small slip */
    double grip;      /* the most that the road can give, in any direction */
} Tyres;

/* The tyres near one state of motion. Their side force is -(sliding speed) / compliance, up to
 * side_limit. Unlike a slip angle, this form has a meaning at a standstill. */
typedef struct {
    double along; /* the force in the wheel's direction */
    double compliance;
    double side_limit;
} TyreResponse;

/* `velocity` is in the wheel's frame, and `drive_force` is the force asked of it along that frame.
 */
TyreResponse tyre_response(const Tyres *tyres, Vec2 velocity, double drive_force);
