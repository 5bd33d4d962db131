/* The parameters of `spacetime`, and the penalties that its search and its optimiser share. */
#pragma once

#include "base/scalar.h"
#include "prediction/settings.h"

/* Half the weight times the squared excess, growing only linearly past `knee` (Huber's loss). */
typedef struct {
    double weight, knee;
} Penalty;

static inline double penalty_cost(Penalty penalty, double excess)
{
    double squared_part = lesser(excess, penalty.knee);
    return excess > 0 ? penalty.weight * squared_part * (excess - 0.5 * squared_part) : 0;
}

typedef struct {
    double speed_weight, speed_knee;
    double lane_weight, lane_knee;
    double route_weight, route_knee;
    double headway_weight, headway_knee;
    double nearness_weight, nearness_knee;
    double verge_weight, verge_knee;
    double discomfort_weight, discomfort_knee;
    double limit_weight, limit_knee;
    double edge_weight, edge_knee;
    double contact_weight, contact_knee;
    double accel_weight, jerk_weight, lat_accel_weight, lat_jerk_weight, steer_rate_weight;
    double goal_weight, goal_scale, goal_speed_length, goal_heading_length;
    double after_goal_share;
} SpacetimeWeights;

/* The Penalty that NAME_weight and NAME_knee make. */
#define PENALTY(weights, name) ((Penalty){(weights)->name##_weight, (weights)->name##_knee})

typedef struct {
    double horizon, max_horizon, slow_speed;
    double replan_period, search_period, max_search_period;
    int iterations, search_width;

    double comfort_accel, comfort_decel, comfort_lat_accel, comfort_jerk;
    double comfort_yaw_rate, comfort_yaw_accel;
    double bend_accel, bend_decel, grip_share, steer_share;

    double min_clearance, wanted_clearance, clearance_growth;
    double edge_clearance, wanted_edge_clearance;
    double time_gap, standstill_gap, rear_time_gap;
    double trust_time, follower_trust_time, least_trust, other_branch_share;
    double goal_inset, goal_side_inset, goal_spare_share;

    double lateral_speed, lateral_slope, lateral_accel, lateral_time, nudge, search_slack;
    double restart_distance, restart_lateral_distance, lead_tolerance, lead_time, give_up_time;

    SpacetimeWeights weights;
    PredictionSettings prediction;
} SpacetimeSettings;

extern const Param spacetime_params[];
