/* mppi's way across open ground: a grid path, smoothed into a line with a frame of its own. It is
 * kept until an obstacle turns up beside it, the vehicle leaves it, or a horizon has passed. */
#pragma once

#include "planners/common/aim.h"
#include "planners/mppi/grid_map.h"

enum {
    MPPI_PATH_POINTS = 512 /* a longer path is cut off, and made anew long before its end */
};

typedef struct {
    const MppiContext *context;
    Destination destination;
    MppiGridMap map;
    Vec2 points[MPPI_PATH_POINTS], spare[MPPI_PATH_POINTS]; /* in Mission.frame */
    FramePoint samples[MPPI_PATH_POINTS];
    double made_at; /* s */

    Frame line;    /* through `samples`, in the world; it has none before the first update */
    double stop_s; /* where to come to rest on it; INFINITY if nowhere */
    Frenet place;  /* of the vehicle */
} MppiGridPath;

/* False when out of memory. */
bool mppi_grid_path_init(MppiGridPath *path, const MppiContext *context, Arena *arena);

void mppi_grid_path_update(MppiGridPath *path, const MppiObstacles *obstacles, Pose pose,
                           double speed, double time);
