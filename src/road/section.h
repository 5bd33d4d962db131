/* Cross-sections of a lanelet map: the lanes and edges to either side of a route. */
#pragma once

#include "road/centerline.h"
#include "road/road.h"

/* The section of the road's map along the normal of `at`, the frame's point nearest to `sample`.
 * Also gives the width of the route's own lane there. */
RoadSection section_across(const Road *road, const FramePoint *at, const CenterlineSample *sample,
                           double *lane_width);
