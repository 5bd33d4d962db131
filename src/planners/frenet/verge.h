/* The ground beside a route. A road's sections end at the lanes that the map links to the route,
 * but in a junction, and beside a lane with no link, the lanelets go on. */
#pragma once

#include "road/road.h"

typedef struct {
    const Road *road;
    Interval *drivable; /* one for each section; NULL on a plain road */
} Verge;

/* False when out of memory. */
bool verge_init(Verge *verge, const Road *road, Arena *arena);

/* The road's edges at s, with `paved` widened to the lanelets that cars may use. Past a map's end
 * they go on as they were, because that is no wall. */
RoadEdges verge_edges_at(const Verge *verge, double s);
