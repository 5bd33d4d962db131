/* What each obstacle's costs need that is the same for every candidate, worked out once a cycle. */
#pragma once

#include "planners/frenet/cycle.h"

static inline bool frenet_is_after_goal(const FrenetCycle *cycle, double time)
{
    return cycle->goal.is_set &&
           time > cycle->goal.time.high + cycle->settings->goal.goal_overrun_time;
}

/* The factor on an obstacle's costs at point k: a prediction counts less the further ahead it is.
 */
static inline double frenet_time_weight(const FrenetCycle *cycle, const FrenetObstacle *predicted,
                                        int k)
{
    return predicted->weight * cycle->time_weights[predicted->is_standing][k];
}

/* How far the cost of being in its way reaches ahead of an obstacle that crosses the road. */
static inline double frenet_path_length(const FrenetCycle *cycle, const FrenetObstacleState *at,
                                        int k)
{
    const FrenetTrafficSettings *traffic = &cycle->settings->traffic;
    return traffic->crossing_path_length +
           traffic->crossing_path_growth * ((double)cycle->params.step * k) +
           traffic->crossing_path_time * vec_length(at->velocity);
}

/* Fills in cycle->time_weights, and each obstacle's `rows` and `delay_cost`. */
void frenet_fill_obstacle_rows(FrenetCycle *cycle);
