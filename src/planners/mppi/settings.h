/* The parameters of mppi, and the lengths, times and limits that they give for one vehicle. No
 * parameter of its own has a unit: each is a share of a size or a limit of the vehicle. */
#pragma once

#include "prediction/settings.h"
#include "world/mission.h"

enum {
    MPPI_MAX_STEPS = 100
};

typedef struct {
    int rollouts, rollout_steps;
    double temperature, offset_noise_widths, speed_noise_share, direct_noise;
    double horizon_stops, horizon_lengths, response_widths;
    double margin_widths, berth_widths, moving_berth_widths, road_berth_widths,
        forecast_error_share;
    double standstill_lengths, headway_responses;
    double lateral_grip_share, drive_share, comfort_share, lateral_comfort_share;
    double offset_cost, heading_cost, lane_cost, away_cost, closeness_cost, pass_cost, headway_cost,
        rear_gap_cost;
    double margin_cost, contact_cost, accel_cost, lat_accel_cost, jerk_cost;
    bool grid_guidance;
    int grid_side, smoothing_passes;
    double passage_widths, line_up_lengths, detour_ratio;
    double cell_widths, grid_berth_widths, grid_berth_cost, grid_narrow_cost, grid_turn_cost;
    PredictionSettings prediction;
} MppiSettings;

extern const Param mppi_params[];

/* In SI units. The turn is a car's curvature, or the yaw rate of tracks. */
typedef struct {
    double cruise_speed; /* what speeds are measured against; above 0 */
    double horizon, step;
    double reach;         /* how far a roll-out can get */
    double response_time; /* of the steering law */
    double margin, berth, moving_berth;
    double standstill_gap, headway; /* 0 on open ground */
    double accel, decel, jerk, lat_accel, lat_jerk;
    double max_turn, max_turn_rate;

    /* Tracks speed up by at most turning_accel / (1 + yaw_lever * curvature), since their yaw rate
     * has to rise with the speed. A car has no lever. */
    double turning_accel, yaw_lever;

    double easy_decel, easy_lat_accel; /* what the guide's speeds count on */
} MppiScales;

MppiScales mppi_scales(const MppiSettings *settings, const Mission *mission);

/* What the parts of the planner share. All of it outlives them. */
typedef struct {
    const MppiSettings *settings;
    const Mission *mission;
    MppiScales scales;
} MppiContext;
