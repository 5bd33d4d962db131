/* The parameters of `frenet`, and the times at which it checks a candidate. The tables in
 * settings.c give the unit and meaning of each field. */
#pragma once

#include "planners/common/path.h"
#include "prediction/settings.h"

enum {
    FRENET_STEPS = 25,               /* of the horizon */
    FRENET_POINTS = FRENET_STEPS + 1 /* point 0 is the present, and is not checked */
};

/* Starting a cycle, and giving up. */
typedef struct {
    double replan_tracking_error, yaw_rate_min_speed, give_up_min_speed, give_up_decel_share;
} FrenetReplanSettings;

/* Aiming at the goal, and reaching it in time. */
typedef struct {
    double goal_entry_inset, goal_exit_inset, goal_offset_inset, goal_speed_inset;
    double goal_heading_inset, goal_inset_share, goal_time_inset, goal_time_inset_share;
    double goal_disc_share, map_end_margin, goal_min_length, goal_catch_up_accel;
    double goal_min_time_left, goal_reach_margin, goal_deadline_share, goal_estimate_accel;
    double late_speed_factor;
    int late_speed_steps;
    double late_grip_share, goal_miss_cost, goal_near_miss, goal_far_miss, goal_heading_length;
    double goal_lane_weight, goal_lead_time, goal_overrun_time, after_goal_weight;
} FrenetGoalSettings;

/* The speed limit that the road's bends set. */
typedef struct {
    double bend_grip_share, bend_steer_rate_share, bend_approach_decel, bend_approach_grip_share;
    double bend_min_speed, bend_speeding_weight;
} FrenetBendSettings;

/* The edges of the drivable area on a map. */
typedef struct {
    double map_edge_slack, map_widening_step;
    int map_widening_steps;
    double map_seam_width, map_end_trim, map_bend_radius_share;
} FrenetEdgeSettings;

/* The longitudinal profiles that are sampled. */
typedef struct {
    double profile_share_short, profile_share_medium, profile_share_long, speed_step_small;
    double speed_step_medium, speed_step_large, speed_step_braking, speed_step_resolution;
    double peak_accel_low, peak_accel_medium, peak_accel_high, profile_creep_speed;
    double profile_min_time, profile_max_time, bend_preview_share, bend_profile_share;
    double bend_exit_accel_low, bend_exit_accel_high, bend_entry_decel_ratio;
    double follow_profile_share, stop_profile_min_time, slow_stop_factor, goal_stop_speed;
    double goal_station_spread, held_limit_share, held_decel_medium, held_decel_light;
    double held_accel_light, held_speed_excess, held_jerk, held_full_ramp_time, held_ramp_time;
} FrenetProfileSettings;

/* The lateral shifts that are sampled, and the cost of choosing one. */
typedef struct {
    double shift_share_1, shift_share_2, shift_share_3, shift_share_4, long_shift_share_1;
    double long_shift_share_2, long_shift_share_3, delayed_shift_share, shift_delay_share_1;
    double shift_delay_share_2, shift_delay_share_3, shift_remainder_time, shift_speed_drop;
    double shift_min_wheelbases, lane_preview_time, lane_min_spacing, in_lane_offset;
    double offset_resolution, beside_leader_share, off_center_weight, off_route_weight;
    double target_lane_change_cost, new_shift_cost, shift_delay_weight, wrong_side_weight;
    double swerve_grip_share_1, swerve_grip_share_2, swerve_grip_share_3;
} FrenetShiftSettings;

/* The cost of a candidate's own motion. The thresholds of discomfort lie a little inside
 * nuPlan's bounds. */
typedef struct {
    double discomfort_accel, discomfort_decel, discomfort_lat_accel, discomfort_jerk;
    double discomfort_lat_jerk, discomfort_weight, speeding_weight, end_offset_weight;
    double steer_rate_cost, oncoming_lane_weight, near_edge_weight, near_edge_margin;
    double near_edge_margin_growth, crawl_speed, waiting_speed, patience_time;
} FrenetMotionSettings;

/* The checks, and the cost of failing one. A rejected candidate is chosen only if every valid
 * one costs more. */
typedef struct {
    double usable_steer_rate_share, rejection_cost, curvature_excess_weight;
    double steering_excess_weight, steering_excess_floor, steering_excess_speed;
    double friction_excess_weight, edge_excess_weight, drive_excess_cost, new_profile_cost;
} FrenetCheckSettings;

/* The cost of traffic, within the horizon and beyond it. */
typedef struct {
    double contact_cost, unsure_contact_cost, contact_sharpness, contact_impact_speed;
    double traffic_discount_time, nearness_weight, standing_nearness_share, crossing_path_weight;
    double crossing_path_length, crossing_path_growth, crossing_path_time, in_line_margin;
    double in_line_alignment, other_branch_weight;
    double in_line_sharpness, map_gap_scale, leader_gap_weight, leader_gap_linear_share;
    double follower_gap_weight, follower_gap, follower_headway, follower_closing_time;
    double lane_comparison_time, half_cost_progress_loss, late_braking_free_decel;
    double late_braking_weight, late_braking_grip_ratio, late_braking_gap_share;
    double late_impact_share, imminent_time, head_on_cost, head_on_min_speed, caught_up_cost;
    double pull_out_min_lengths, narrow_gap_speed;
    double vulnerable_width, vulnerable_clearance, walking_speed, pedestrian_path_factor;
    double cut_in_preview_time, cut_in_drift, cut_in_rate;
} FrenetTrafficSettings;

typedef struct {
    double horizon, replan_period;
    double low_speed;
    double bend_accel, grip_share;
    double standstill_gap, time_headway;
    double min_clearance, comfort_clearance;
    double jerk_weight, accel_weight, progress_weight, overtake_weight;
    PathStartSettings start;
    PredictionSettings prediction;

    FrenetReplanSettings replan;
    FrenetGoalSettings goal;
    FrenetBendSettings bends;
    FrenetEdgeSettings edges;
    FrenetProfileSettings profiles;
    FrenetShiftSettings shifts;
    FrenetMotionSettings motion;
    FrenetCheckSettings checks;
    FrenetTrafficSettings traffic;
} FrenetSettings;

extern const Param frenet_params[];

static inline double frenet_point_time(const FrenetSettings *settings, int point)
{
    return settings->horizon * point / FRENET_STEPS;
}
