/* What a lanelet map holds to either side of a route. */
#pragma once

#include "road/centerline.h"
#include "road/road.h"

/* The cut along the normal of `at`, a point of the frame that stands for `mark`. Also gives the
 * width of the route's own lane there. */
RoadSection section_across(const LaneletMap *map, const FramePoint *at, const RouteMark *mark,
                           double *lane_width);
