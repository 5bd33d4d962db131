/* The terms of the optimiser's cost that keep the footprint on the road and off obstacles. */
#pragma once

#include "planners/spacetime/knot_sum.h"

/* `step` is the time since the knot before. */
void spacetime_add_edges(KnotSum *sum, double step);

void spacetime_add_road_end(KnotSum *sum);

void spacetime_add_occupants(KnotSum *sum, const Knot *knot);
