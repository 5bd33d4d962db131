/* Narrow passages on mppi's grid path. The vehicle cannot turn in one, and the grid is too coarse
 * to find its middle, so the path is laid onto its axis from the exact outlines. Points are (s, d).
 */
#pragma once

#include "planners/mppi/grid_map.h"

/* A path's evenly spaced points, and where each is to be. */
typedef struct {
    const Vec2 *from;
    size_t count;
    double spacing;
    Vec2 *to;
    double *widths; /* of the passage that has moved a point, or INFINITY */
} MppiLineUp;

/* Sets `to` and `widths`: the points before, in and after a passage move onto its axis, and the
 * narrowest passage decides. Returns its width, or INFINITY. */
double mppi_line_up(const MppiGridMap *map, const MppiObstacles *obstacles, const MppiLineUp *path);
