/* The speed that is wanted along the road ahead: the target speed, lowered for bends, and changed
 * as little as a timed goal needs. It is how a goal beyond the horizon is met. */
#pragma once

#include "planners/spacetime/goal_region.h"

enum {
    WANTED_SPEED_CAPACITY = 4096
};

#define WANTED_SPEED_SPACING 2.0 /* m */

typedef struct {
    double first_s;
    int count;
    bool is_uniform; /* the same everywhere, as on a straight road */
    double curvature[WANTED_SPEED_CAPACITY];
    double speed[WANTED_SPEED_CAPACITY];
} WantedSpeed;

/* Where the ego is, and how far the table has to reach. */
typedef struct {
    double time, s, speed;
    double reach; /* m */
} WantedSpeedRequest;

void wanted_speed_update(WantedSpeed *wanted, const SpacetimeSettings *settings,
                         const Mission *mission, const GoalRegion *goal, WantedSpeedRequest from);

typedef struct {
    double speed, slope; /* the slope is by s */
    double curvature;    /* of the frame */
} WantedSpeedAt;

static inline WantedSpeedAt wanted_speed_at(const WantedSpeed *wanted, double s)
{
    double position = clamp((s - wanted->first_s) / WANTED_SPEED_SPACING, 0, wanted->count - 1.001);
    int i = (int)position;
    double gain = wanted->speed[i + 1] - wanted->speed[i];
    return (WantedSpeedAt){wanted->speed[i] + (position - i) * gain, gain / WANTED_SPEED_SPACING,
                           lerp(wanted->curvature[i], wanted->curvature[i + 1], position - i)};
}
