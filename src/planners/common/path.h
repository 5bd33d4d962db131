/* Paths in the road's frame, as an offset d(s), and where a new one has to begin. */
#pragma once

#include "geometry/blend.h"
#include "planners/planner.h"

/* How far the vehicle may be off its plan before a new plan starts from the vehicle instead. */
typedef struct {
    double restart_lag, restart_offset, restart_speed_error;
} PathStartSettings;

extern const Param path_start_params[];

/* A view of a planner's own path. `at` must answer for every s from the start onward, with d, its
 * slope and its bend all continuous. */
typedef struct {
    Lateral (*at)(const void *shape, double s);
    const void *shape;
} RoadPath;

static inline Lateral path_at(RoadPath path, double s)
{
    return path.at(path.shape, s);
}

/* The state in which a new plan takes over without a jump. */
typedef struct {
    double time, s;
    Lateral lateral;
    double speed, accel;
    bool on_plan; /* it lies on the planner's own last plan; otherwise it is the vehicle's state */
} PathStart;

PathStart path_start_at_vehicle(const Mission *mission, const Frame *frame,
                                const Observation *seen);

/* The point of the current plan that is due, or beside the vehicle if that runs early or late. It
 * is the vehicle's own state at first, after an emergency stop, and if the plan has been lost. */
PathStart path_start(const PathStartSettings *settings, const Mission *mission, const Frame *frame,
                     const Observation *seen, const Plan *plan);

/* Whether the planner's own plan is being driven, and the vehicle is about where that says. */
bool plan_is_followed(const PathStartSettings *settings, const Observation *seen, const Plan *plan);

/* What to add to a path that has the state `own` at the start, so that it leaves from the start
 * instead. It fades to nothing over `length`. */
Blend blend_from_start(const PathStart *start, Lateral own, double length);

/* The sine of the angle by which a car's body trails the path of its centre in a bend. Tyre slip
 * takes it away at speed, so a footprint is checked both with it and without. */
static inline double heading_lag(const Vehicle *vehicle, double curvature)
{
    return vehicle->kind == VEHICLE_CAR ? clamp(vehicle->car.rear_axle * curvature, -1, 1) : 0;
}

static inline Lateral lateral_add(Lateral a, Lateral b)
{
    return (Lateral){a.d + b.d, a.slope + b.slope, a.bend + b.bend};
}

static inline Lateral lateral_sub(Lateral a, Lateral b)
{
    return (Lateral){a.d - b.d, a.slope - b.slope, a.bend - b.bend};
}
