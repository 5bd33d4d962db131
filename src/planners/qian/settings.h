/* The parameters of astar-apf, in a group for each stage. settings.c says what each one means. */
#pragma once

#include "planners/common/speed_profiler.h"
#include "planners/qian/decision.h"
#include "planners/qian/safety.h"

typedef struct {
    double route_period;
    double route_cell_time;
    double route_detour_cost;
    double route_approach_cost;
    double route_obstacle_cost;
} QianRouteSettings;

typedef struct {
    double lane_speed_horizon;
    double lane_entry_time;
    double min_safety_distance;
    double slow_leader_margin;
    double pass_start_delay;
    double max_pass_time;
} QianLaneSettings;

typedef struct {
    double mode_hysteresis;
    double min_speed_gain;
    double far_lane_weight;
    double route_lane_bonus;
    double urgent_risk;
    double change_end_offset;
    double out_of_lane_offset;
    double lane_line_margin;
    double escape_speed_factor;
    double replan_speed_change;
    double leave_leader_factor;
    double return_stay_factor;
    double give_way_factor;
    double escape_factor;
    double threat_free_factor;
    double change_timeout_factor;
    double retry_wait_factor;
} QianModeSettings;

typedef struct {
    double attraction_factor;
    double descent_step;
    double contact_margin;
    double rear_field_time;
    double annealing_stride;
    int annealing_moves;
} QianFieldSettings;

typedef struct {
    double spline_change_nodes;
    int spline_preview_nodes;
    double spline_max_slope;
    double spline_max_bend;
    double spline_max_bend_rate;
    double spline_offset_gain;
    double spline_slope_gain;
    double spline_bend_gain;
} QianSplineSettings;

typedef struct {
    double slow_obstacle_speed;
    double slow_speed_1;
    double slow_speed_2;
    double slow_speed_3;
    double slow_speed_4;
    double slow_speed_5;
    double swerve_factor_1;
    double swerve_factor_2;
} QianRetrySettings;

typedef struct {
    bool astar_route, steering_cost, repulsion, braking_radius, annealing, fuzzy, safety_check;
    bool comfort_limits, retries, turn_back, threat_check, leave_lane; /* not in the paper */
    double max_steer, max_steer_rate;
    double check_time;
    double repulsion_ratio, side_reach;
    double annealing_temperature, annealing_cooling;
    QianSafetySettings safety;
    SpeedProfilerSettings profiler;
    QianDecisionSettings decision;
    QianRouteSettings route;
    QianLaneSettings lanes;
    QianModeSettings modes;
    QianFieldSettings field;
    QianSplineSettings spline;
    QianRetrySettings retry;
} QianSettings;

extern const Param qian_params[];
