/* One instant of a run, as it is judged, measured and written. */
#pragma once

#include "planners/trajectory.h"
#include "traffic/traffic.h"
#include "world/vehicle.h"

typedef struct {
    double time;
    VehicleState ego;
    Frenet place; /* of the ego, in Mission.frame */
    const Traffic *traffic;

    double clearance; /* to the nearest footprint; INFINITY with no obstacle */

    /* Against the plan that was tracked up to now, so that replanning cannot hide an error. */
    bool has_plan;
    TrajectoryFix fix;
    const char *mode; /* NULL if the planner names none */
} Snapshot;
