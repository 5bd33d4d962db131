/* What every planner is told about where its way ends: at the end of a lanelet map's road, which it
 * sees as a standing barrier, and at a goal with an obstacle close behind it. */
#pragma once

#include "world/mission.h"
#include "world/observation.h"

typedef struct {
    const Mission *mission;
    double goal_s; /* where the centre is sure to have reached the goal; INFINITY if nowhere */

    bool end_matters; /* the run has been found to last until the road ends */
    Shape barrier_shape;
    ObservedObstacle barrier;
    ObservedObstacle *obstacles; /* those seen, and then the barrier */
} Finish;

/* Whether a road ends, and so takes the last of Mission.max_obstacles for its barrier. */
static inline bool road_has_end(const Road *road)
{
    return road != NULL && isfinite(road_extent(road).high) && road->map_settings.end_barrier;
}

/* False when out of memory. A Finish must not be moved once it is started. */
bool finish_start(Finish *finish, const Mission *mission, Arena *arena);

/* Completes an observation whose ego and obstacles are set. */
void finish_observe(Finish *finish, Observation *seen);
