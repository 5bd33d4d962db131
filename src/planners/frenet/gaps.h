/* The gaps that standing obstacles leave between each other and to the road's edges. */
#pragma once

#include "planners/frenet/drivable_area.h"
#include "planners/frenet/obstacles.h"

/* Fills in `gaps` and `comfort` of every standing obstacle. */
void frenet_measure_gaps(FrenetObstacles *set, const DrivableArea *area);

/* Whether the vehicle passes a gap with min_clearance on both sides. */
static inline bool frenet_gap_is_open(const FrenetSettings *settings, Interval gap)
{
    return gap.high - gap.low > 2 * settings->min_clearance;
}
