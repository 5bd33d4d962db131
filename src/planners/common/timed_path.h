/* A path together with the speed profile that it is driven with. */
#pragma once

#include "planners/common/speed.h"

/* A point every SPEED_STEP from now. */
typedef struct {
    RoadPath path;
    size_t count;
    Progress progress[SPEED_POINTS];
    Lateral lateral[SPEED_POINTS];
    PathPoint world[SPEED_POINTS];
} TimedPath;

/* Writes it as a trajectory from `time` on. A tracker takes the curvature to change evenly between
 * two points, so a step is divided where that would misstate the lateral acceleration by more than
 * `tolerance`, in m/s2. */
void timed_path_write(const TimedPath *timed, const Frame *frame, double time, double tolerance,
                      Trajectory *trajectory);
