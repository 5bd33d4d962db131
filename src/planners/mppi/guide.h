/* The line that mppi's roll-outs follow, with its speeds: a stretch of a lane, or of the grid
 * path. */
#pragma once

#include "planners/mppi/kernel.h"
#include "world/observation.h"

typedef struct {
    const Frame *line;
    Frenet from;   /* beside the start of the plan; the guide keeps this d */
    double stop_s; /* where to come to rest; INFINITY if nowhere */
} MppiStretch;

/* On a road: the home lane, and near the goal its offset. `goal` is mission_goal_place. */
MppiStretch mppi_road_stretch(const MppiContext *context, Frenet goal, const Observation *seen,
                              Vec2 position);

/* Lays the guide for a start at `origin` with this speed. */
void mppi_guide_lay(MppiGuide *guide, const MppiContext *context, MppiStretch stretch, Pose origin,
                    double speed);
