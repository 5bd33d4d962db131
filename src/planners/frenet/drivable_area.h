/* The edges of the drivable area along a route. A road's sections cover only the lanes that the map
 * links to the route; this adds the unlinked lanelets beside them, as in a junction. */
#pragma once

#include "planners/frenet/settings.h"
#include "road/road.h"

typedef struct {
    const Road *road;
    Interval whole;     /* the s over which the map's sections have their full width */
    Interval *drivable; /* one for each section; NULL on a plain road */
} DrivableArea;

/* False when out of memory. */
bool drivable_area_init(DrivableArea *area, const FrenetEdgeSettings *settings, const Road *road,
                        Arena *arena);

/* The road's edges at s, with `paved` widened to the lanelets that cars may use. Past a map's end
 * they continue unchanged, because the end of a map is not an obstacle. */
RoadEdges drivable_area_edges_at(const DrivableArea *area, double s);
