/* How a lanelet map becomes a road: the costs of the route, the smoothing of its centre line, and
 * what counts as a lane. They are keys of a scenario's road. */
#pragma once

#include "base/param.h"

/* Costs count as metres of driving. */
typedef struct {
    double start_range, start_max_angle;
    double start_heading_cost, start_offset_cost, start_outside_cost;
    double lane_change_cost, late_change_cost, short_change_cost, short_change_length;
    double turn_cost, lat_accel_cost, lat_accel_preview;
    double u_turn_angle, u_turn_cost;
    double goal_miss_cost, goal_offset_cost, goal_heading_cost, goal_behind_cost;
    double dead_end_cost;
    double nominal_speed, stopping_room;
    double route_behind, route_ahead, route_length_factor;
} RoutingSettings;

typedef struct {
    double lane_change_time, min_lane_change_time, lane_change_speed, lane_change_width;
    double early_change_share;
    double smoothing_time, min_smoothing_length, max_smoothing_length, tight_smoothing_length;
    double deviation_share, min_deviation, max_deviation;
    double loop_length, loop_distance;
} CenterlineSettings;

typedef struct {
    RoutingSettings route;
    CenterlineSettings centerline;
    double min_lane_width, nominal_lane_share, end_margin;
    bool end_barrier;
} MapSettings;

extern const Param map_params[];
