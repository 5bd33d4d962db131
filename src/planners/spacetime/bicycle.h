/* The vehicle that is planned for: a kinematic bicycle at the rear axle, driven by jerk and
 * steering rate, so that acceleration and curvature are continuous. */
#pragma once

#include "planners/trajectory.h"
#include "world/vehicle.h"

/* The state, and then the inputs that are held from it to the next knot. */
typedef enum {
    BICYCLE_X,
    BICYCLE_Y,
    BICYCLE_HEADING,
    BICYCLE_SPEED,
    BICYCLE_ACCEL,
    BICYCLE_STEER,
    BICYCLE_JERK,
    BICYCLE_STEER_RATE,
    BICYCLE_SIZE,
    BICYCLE_STATE_COUNT = BICYCLE_JERK,
} BicycleVariable;

typedef struct {
    double at[BICYCLE_SIZE];
} BicyclePoint;

/* The state after `step` seconds, with the same inputs. */
BicyclePoint bicycle_advance(const Vehicle *vehicle, const BicyclePoint *from, double step);

/* The derivatives of that state, a row for each of its variables. */
void bicycle_jacobian(const Vehicle *vehicle, const BicyclePoint *from, double step,
                      BicyclePoint rows[BICYCLE_STATE_COUNT]);

/* Of the centre. */
Pose bicycle_pose(const Vehicle *vehicle, const BicyclePoint *point);
TrajectoryPoint bicycle_trajectory_point(const Vehicle *vehicle, const BicyclePoint *point,
                                         double time);

/* The bicycle whose centre moves as `point` does, with the heading that is nearest to `heading`. */
BicyclePoint bicycle_along(const Vehicle *vehicle, const TrajectoryPoint *point, double heading);
