/* Whether a whole footprint lies on a map's lanelets: its sides and its inside as well as its
 * corners. */
#pragma once

#include "road/lanelet.h"

/* Gaps between lanelets that are narrower than `seam` metres count as road. The box may be up to
 * `tolerance` over an edge; that must be above 0, and below half the seam. */
bool lanelet_map_covers(const LaneletMap *map, const Box *box, double seam, double tolerance);
