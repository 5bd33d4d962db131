/* Any kind of goal as intervals in the road's frame, drawn in by margins, and what it costs to miss
 * them. */
#pragma once

#include "planners/spacetime/settings.h"
#include "world/mission.h"

enum {
    GOAL_REGION_SECTIONS = 64
};

/* What is not asked for is infinite. Without a goal, the window never opens. */
typedef struct {
    Interval time, s, speed, heading;
    Interval d[GOAL_REGION_SECTIONS]; /* evenly spaced over `s` */
    double last_close;                /* of the windows of all the goal's alternatives, in s */
} GoalRegion;

/* By how much a state is above an interval, or below it if negative. All are in m of miss. */
typedef struct {
    double s, d, speed, heading;
} GoalExcess;

void goal_region_init(GoalRegion *region, const SpacetimeSettings *settings,
                      const Mission *mission);

/* `heading` may be NAN, which misses nothing. */
GoalExcess goal_region_excess(const GoalRegion *region, const SpacetimeWeights *weights,
                              Frenet place, double speed, double heading);

static inline double goal_excess_squared(GoalExcess excess)
{
    return square(excess.s) + square(excess.d) + square(excess.speed) + square(excess.heading);
}

/* Cauchy's loss: it grows so slowly that a goal out of reach is worth no risk. */
static inline double goal_miss_cost(const SpacetimeWeights *weights, double miss_squared)
{
    double scale_squared = square(weights->goal_scale);
    return 0.5 * weights->goal_weight * scale_squared * log1p(miss_squared / scale_squared);
}
