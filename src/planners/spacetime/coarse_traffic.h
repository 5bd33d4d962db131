/* What the occupants of a knot cost the search's states: contact, nearness and short gaps. */
#pragma once

#include "planners/spacetime/coarse.h"

/* Adds each state's cost per second at the knot to its element of `costs`. */
void coarse_add_traffic(const SpacetimeProblem *problem, const CoarseLayer *layer, const Knot *knot,
                        const CoarseBatch *batch, double *costs);
