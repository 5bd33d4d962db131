/* The greatest speed at each station from which the road's bends ahead can be taken in comfort. It
 * lets a planner with a short horizon slow down in time. */
#pragma once

#include "planners/frenet/settings.h"
#include "world/mission.h"

typedef struct {
    const double *speeds; /* one for each sample of the frame; NULL on a straight road */
    size_t count;
    double per_spacing;
} BendSpeedLimit;

/* `lat_accel` is the lateral acceleration at which bends are taken. False when out of memory. */
bool bend_speed_limit_init(BendSpeedLimit *limit, const FrenetBendSettings *settings,
                           const Mission *mission, double lat_accel, Arena *arena);

static inline double bend_speed_limit_at(const BendSpeedLimit *limit, double s)
{
    if (limit->speeds == NULL) {
        return INFINITY;
    }
    return limit->speeds[(size_t)clamp(s * limit->per_spacing, 0, (double)(limit->count - 1))];
}
