/* Model predictive path integral control (Williams et al. 2017), guided by a grid path on open
 * ground and by the lane on a road. This is the planner's state, for tests and benchmarks. */
#pragma once

#include "planners/mppi/grid_path.h"
#include "planners/mppi/sampler.h"
#include "planners/planner.h"

typedef struct {
    MppiContext context;
    MppiProblem problem;
    MppiSampler sampler;
    MppiObstacles obstacles;
    MppiGridPath *path; /* NULL on a road */
    Frenet goal;
    Trajectory steps;  /* for tracks: a point for each step, with the yaw rate as its curvature */
    double planned_at; /* s */
} Mppi;

extern const PlannerType mppi_planner;
