/* The parameters of `bezier`. The table gives the unit and meaning of each field. */
#pragma once

#include "planners/baselines/collision_checker.h"
#include "planners/baselines/pull_out.h"
#include "planners/baselines/turning.h"

typedef struct {
    SpeedSettings speed;
    PathStartSettings start;
    TurningSettings turning;
    CollisionCheckerSettings checker;
    PullOutSettings recovery;
    bool predict;
    double horizon, max_offset, max_lat_accel, standstill_gap;
    double bend_weight, blocked_weight;
    double curve_time_1, curve_time_2, curve_time_3, curve_time_4, curve_remainder_time;
    double reference_speed_lengths;
    int side_offsets;
    double side_offset_evenness, offset_change_weight, curve_time_weight, plan_keep_time;
    double guide_max_turn, goal_turn_radii, turn_in_gain, goal_overshoot_lengths, stop_reach_lags;
    double min_leader_speed, hard_brake_share, stop_retry_distance;
} BezierSettings;

extern const Param bezier_planner_params[];
