/* The global route of Qian et al. (2023), section 2.2: A* with the steering cost, over a grid with
 * a row for each lane that holds the standing obstacles. */
#pragma once

#include "planners/grid/search.h"
#include "planners/qian/situation.h"

typedef struct {
    GridSearch *search;
    uint8_t *blocked;
    float *cost;
    int columns;
    double cell_length;

    /* The last route, which began at this time and station. */
    double time, s;
    GridPath route;
    GridCell ends[2]; /* its cells, if it was straight and needed no search */
} QianRouter;

/* False when out of memory. */
bool qian_router_init(QianRouter *router, const QianRouteSettings *settings, const Mission *mission,
                      Arena *arena);

/* From the ego in `lane` to `goal_lane` at the edge of sight. Valid until the next call. */
GridPath qian_router_search(QianRouter *router, const QianSituation *now, int lane, int goal_lane);

/* Finds and keeps the route. Returns the lane that it is in after its first step. */
int qian_router_next_lane(QianRouter *router, const QianSituation *now, int lane, int goal_lane);
