/* The coarse search over distance, speed, offset and time. It decides whom to pass, on which side
 * and when; the optimiser makes that drivable.
 *
 * It is dynamic programming over layers about a second apart. From each state it tries some
 * accelerations with some offsets to steer for, and keeps the cheapest state in each cell of a grid
 * that is stretched over the layer. So early braking and early swerving both survive. */
#pragma once

#include "planners/spacetime/coarse.h"

typedef struct SpacetimeSearch SpacetimeSearch;

/* NULL when out of memory. */
SpacetimeSearch *spacetime_search_create(const SpacetimeSettings *settings, Arena *arena);

/* From `way[0]`, writes a state for each knot. There always is a cheapest way, though it may hit
 * something. Obstacles are taken as `slack` metres smaller, to find gaps that its moves are too
 * coarse for. */
void spacetime_search(SpacetimeSearch *search, const SpacetimeProblem *problem, double slack,
                      CoarseState way[MAX_KNOTS]);
