/* Turns the ego's true state into the one that its planner and its tracker are given. */
#pragma once

#include <stdint.h>

#include "world/vehicle.h"

/* Standard deviations. */
typedef struct {
    double ego_position_noise, ego_heading_noise, ego_speed_noise;
} EgoNoise;

extern const Param ego_noise_params[];

static inline bool ego_is_noisy(const EgoNoise *noise)
{
    return noise->ego_position_noise + noise->ego_heading_noise + noise->ego_speed_noise > 0;
}

/* The errors depend on the seed and the time alone, and each kind has a stream of its own. */
VehicleState ego_with_noise(const EgoNoise *noise, uint64_t seed, double time, VehicleState state);
