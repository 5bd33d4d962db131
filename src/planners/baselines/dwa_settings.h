/* The parameters of `dwa`. The table gives the unit and meaning of each field. */
#pragma once

#include "planners/baselines/collision_checker.h"
#include "planners/baselines/pull_out.h"
#include "planners/baselines/window.h"

typedef struct {
    WindowSettings window;
    CollisionCheckerSettings checker;
    PullOutSettings recovery;
    double horizon, stop_margin, reserve_time, crossing_gap, give_way_share;
    double heading_weight, clearance_weight, velocity_weight;
    bool check_all;
    double plan_keep_time;
    double heading_preview_time, heading_preview_lengths, heading_preview_goal_share;
    double route_aim_time, route_aim_lengths, min_arc_lengths, min_horizon_lengths,
        goal_approach_share;
} DwaSettings;

extern const Param dwa_params[];
