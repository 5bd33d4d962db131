/* The gap d_obs and the direction of repulsion for a vehicle with a size and a speed, where the
 * paper has a point. Gaps are between footprints, and distances ahead are scaled down as the
 * closing speed rises, so that one set of gains starts a turn in time at any speed. */
#pragma once

#include "planners/zhai/field.h"
#include "planners/zhai/motion.h"

typedef struct {
    const FlatFrame *flat_frame;
    const ApfGains *gains;
    const ZhaiState *ego;
    Vec2 ahead; /* unit vector along which distances are scaled */
} ApfGapQuery;

typedef struct {
    double gap;   /* d_obs, in m; above 0 */
    Vec2 towards; /* unit vector to the obstacle */
    Vec2 push;    /* the force for a repulsion of 1 */
} ApfGap;

/* False if the gap is more than `range`. */
bool apf_effective_gap(const ApfGapQuery *query, const FlatObstacle *obstacle, double range,
                       ApfGap *effective);

/* The way along `ahead` to an obstacle wider than sideways_push_width, scaled likewise; INFINITY if
 * it is narrower or not in the way. The nearest point of a wall that is met at a slant lies to the
 * side, so its gap does not show that the wall is ahead. */
double apf_gap_to_wall(const ApfGapQuery *query, const FlatObstacle *obstacle);
