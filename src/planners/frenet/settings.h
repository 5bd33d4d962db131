/* The parameters of `frenet`, and the instants at which it looks at a candidate. */
#pragma once

#include "planners/common/path.h"

enum {
    STEPS = 25,        /* of the horizon */
    POINTS = STEPS + 1 /* point 0 is the present, and is not checked */
};

typedef struct {
    double horizon, replan_period;
    double low_speed;
    double bend_accel, grip_share;
    double standstill_gap, time_headway;
    double min_clearance, comfort_clearance;
    double jerk_weight, accel_weight, progress_weight, overtake_weight;
    PathStartSettings start;
} FrenetSettings;

static inline double point_time(const FrenetSettings *settings, int point)
{
    return settings->horizon * point / STEPS;
}
