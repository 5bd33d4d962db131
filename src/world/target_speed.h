/* Chooses the ego's target speed on a lanelet map, where the scenario sets none. */
#pragma once

#include "road/road.h"
#include "world/goal.h"

/* These are keys of a scenario's ego. */
typedef struct {
    double min_target_speed, target_accel, speed_limit_range;
    double goal_speed_margin, goal_time_margin;
} TargetSpeedSettings;

extern const Param target_speed_params[];

/* The speed at the start, within the speed limit, and changed as little as it takes to meet the
 * goal. That has been placed, or is NULL. */
double target_speed_choose(const TargetSpeedSettings *settings, const Road *road, const Goal *goal,
                           Vec2 start, double speed);
