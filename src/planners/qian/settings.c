#include "planners/qian/settings.h"

/* An obstacle's cell is costly and not blocked, so that a route still leads up to a wall, and away
 * from an obstacle in the next cell. */
static const Param qian_route_params[] = {
    PARAM_REAL(QianRouteSettings, route_period, UNIT_S, 0.5, 0, 5, CHOSEN | ADVANCED,
               "time between two A* searches"),
    PARAM_REAL(QianRouteSettings, route_cell_time, UNIT_S, 0.5, 0.1, 3, CHOSEN | ADVANCED,
               "length of an A* cell, as a time at the target speed"),
    PARAM_REAL(QianRouteSettings, route_detour_cost, UNIT_NONE, 0.25, 0, 100, CHOSEN | ADVANCED,
               "cost of a cell for each lane away from the goal's; its length costs 1"),
    PARAM_REAL(QianRouteSettings, route_approach_cost, UNIT_NONE, 2, 0, 100, CHOSEN | ADVANCED,
               "cost of a cell within the approach distance of a standing obstacle"),
    PARAM_REAL(QianRouteSettings, route_obstacle_cost, UNIT_NONE, 100, 0, 1e4, CHOSEN | ADVANCED,
               "cost of a cell that holds a standing obstacle"),
    PARAM_END,
};

static const Param qian_lanes_params[] = {
    PARAM_REAL(QianLaneSettings, lane_speed_horizon, UNIT_S, 15, 1, 60, CHOSEN | ADVANCED,
               "time over which the speed that a lane allows is averaged"),
    PARAM_REAL(QianLaneSettings, lane_entry_time, UNIT_S, 1.5, 0, 5, CHOSEN | ADVANCED,
               "an obstacle counts as in a lane if it drifts into it within this time"),
    PARAM_REAL(QianLaneSettings, min_safety_distance, UNIT_M, 2, 0.1, 20, CHOSEN | ADVANCED,
               "floor of eqs. 12 and 13, which fall to zero or below at a crawl"),
    PARAM_REAL(QianLaneSettings, slow_leader_margin, UNIT_MPS, 0.3, 0.01, 5, CHOSEN | ADVANCED,
               "how far below the target speed a leader counts as slow"),
    PARAM_REAL(QianLaneSettings, pass_start_delay, UNIT_S, 1, 0, 10, CHOSEN | ADVANCED,
               "time before the car speeds up, in the estimate of how long a pass takes"),
    PARAM_REAL(QianLaneSettings, max_pass_time, UNIT_S, 30, 1, 120, CHOSEN | ADVANCED,
               "cap on that estimate"),
    PARAM_END,
};

static const Param qian_modes_params[] = {
    PARAM_REAL(QianModeSettings, mode_hysteresis, UNIT_NONE, 1.05, 1, 2, CHOSEN | ADVANCED,
               "factor by which a condition is harder to enter than to keep"),
    PARAM_REAL(QianModeSettings, min_speed_gain, UNIT_MPS, 0.25, 0.01, 5, CHOSEN | ADVANCED,
               "least gain in speed for which a lane is changed"),
    PARAM_REAL(
        QianModeSettings, far_lane_weight, UNIT_NONE, 0.5, 0, 1, CHOSEN | ADVANCED,
        "share of a faster lane's extra speed that is credited to the lane that leads to it"),
    PARAM_REAL(QianModeSettings, route_lane_bonus, UNIT_MPS, 0.5, 0, 10, CHOSEN | ADVANCED,
               "speed credited to the A* route's lane when both neighbouring lanes are open"),
    PARAM_REAL(QianModeSettings, urgent_risk, UNIT_NONE, 3, 0, 100, CHOSEN | ADVANCED,
               "risk of eq. 23 above which a lane change does not wait for check_time"),
    PARAM_REAL(QianModeSettings, change_end_offset, UNIT_M, 0.35, 0.05, 2, CHOSEN | ADVANCED,
               "distance from the new lane's centre at which a lane change ends"),
    PARAM_REAL(
        QianModeSettings, out_of_lane_offset, UNIT_M, 0.7, 0.05, 4, CHOSEN | ADVANCED,
        "distance from the lane's centre at which going round a blockage counts as a lane change"),
    PARAM_REAL(QianModeSettings, lane_line_margin, UNIT_M, 0.25, 0, 2, CHOSEN | ADVANCED,
               "room kept between the car's side and the lane lines that bound its path"),
    PARAM_REAL(QianModeSettings, escape_speed_factor, UNIT_NONE, 1.3, 1, 2, CHOSEN | ADVANCED,
               "highest speed for escaping a vehicle behind, over the target speed"),
    PARAM_REAL(QianModeSettings, replan_speed_change, UNIT_MPS, 0.5, 0, 10, CHOSEN | ADVANCED,
               "change in the wanted speed that calls for a new plan"),
    PARAM_REAL(QianModeSettings, leave_leader_factor, UNIT_NONE, 0.5, 0, 2, CHOSEN | ADVANCED,
               "lane-change times for which the car stays behind its leader once a change begins"),
    PARAM_REAL(QianModeSettings, return_stay_factor, UNIT_NONE, 1, 0, 10, CHOSEN | ADVANCED,
               "lane-change times for which a lane must be free of slow leaders to return to it"),
    PARAM_REAL(
        QianModeSettings, give_way_factor, UNIT_NONE, 2, 0, 10, CHOSEN | ADVANCED,
        "lane-change times before a faster or oncoming vehicle arrives at which the car gives way"),
    PARAM_REAL(QianModeSettings, escape_factor, UNIT_NONE, 1, 0, 10, CHOSEN | ADVANCED,
               "lane-change times before a faster vehicle arrives at which the car speeds up"),
    PARAM_REAL(
        QianModeSettings, threat_free_factor, UNIT_NONE, 4, 0, 20, CHOSEN | ADVANCED,
        "lane-change times for which no such vehicle may arrive in a lane entered without need"),
    PARAM_REAL(QianModeSettings, change_timeout_factor, UNIT_NONE, 2, 0.5, 10, CHOSEN | ADVANCED,
               "lane-change times after which a change ends anywhere within the new lane"),
    PARAM_REAL(QianModeSettings, retry_wait_factor, UNIT_NONE, 0.5, 0, 10, CHOSEN | ADVANCED,
               "lane-change times to wait after turning back"),
    PARAM_END,
};

static const Param qian_field_params[] = {
    PARAM_REAL(QianFieldSettings, descent_step, UNIT_M, 0.25, 0.05, 1, CHOSEN | ADVANCED,
               "first step of the descent across the road; too long a one steps over an obstacle"),
    PARAM_REAL(QianFieldSettings, contact_margin, UNIT_M, 0.1, 0, 1, CHOSEN | ADVANCED,
               "added to min_clearance in the field, because smoothing rounds the path's corners"),
    PARAM_REAL(QianFieldSettings, rear_field_time, UNIT_S, 1, 0, 5, CHOSEN | ADVANCED,
               "time at the present speed for which a passed obstacle still repels"),
    PARAM_REAL(QianFieldSettings, annealing_stride, UNIT_M, 6, 0.1, 50, CHOSEN | ADVANCED,
               "length of one move of the annealing"),
    PARAM_INT(QianFieldSettings, annealing_moves, 120, 1, 1000, CHOSEN | ADVANCED,
              "moves in one annealing"),
    PARAM_END,
};

/* For a lane of 3.5 m changed in 4 s, the default limits are 1.4 m/s, 1.3 m/s2 and 2.6 m/s3. The
 * default gains make a Bessel filter, which hardly overshoots. */
static const Param qian_spline_params[] = {
    PARAM_REAL(QianSplineSettings, spline_change_nodes, UNIT_NONE, 20, 10, 30, CHOSEN | ADVANCED,
               "nodes of the smoothing spline in one lane-change time"),
    PARAM_INT(
        QianSplineSettings, spline_preview_nodes, 7, 0, 20, CHOSEN | ADVANCED,
        "nodes by which the smoothing reads ahead, to make up its delay of 1 / spline_offset_gain"),
    PARAM_REAL(QianSplineSettings, spline_max_slope, UNIT_NONE, 0.08, 0.04, 0.16, CHOSEN | ADVANCED,
               "limit on the spline's slope, in lane widths per node"),
    PARAM_REAL(QianSplineSettings, spline_max_bend, UNIT_NONE, 0.015, 0.0075, 0.03,
               CHOSEN | ADVANCED,
               "limit on its second derivative, in lane widths per node squared"),
    PARAM_REAL(QianSplineSettings, spline_max_bend_rate, UNIT_NONE, 0.006, 0.003, 0.012,
               CHOSEN | ADVANCED, "limit on its third derivative, in lane widths per node cubed"),
    PARAM_REAL(QianSplineSettings, spline_offset_gain, UNIT_NONE, 0.13, 0.05, 0.2,
               CHOSEN | ADVANCED, "slope wanted for each unit of error in the offset, per node"),
    PARAM_REAL(QianSplineSettings, spline_slope_gain, UNIT_NONE, 0.33, 0.25, 0.6, CHOSEN | ADVANCED,
               "second derivative wanted for each unit of error in the slope, per node"),
    PARAM_REAL(QianSplineSettings, spline_bend_gain, UNIT_NONE, 0.8, 0.6, 1.2, CHOSEN | ADVANCED,
               "third derivative wanted for each unit of error in the second, per node"),
    PARAM_END,
};

static const Param qian_retry_params[] = {
    PARAM_REAL(
        QianRetrySettings, slow_obstacle_speed, UNIT_MPS, 2, 0, 10, CHOSEN | ADVANCED,
        "an obstacle slower than this that is too near to steer round is tried at lower speeds"),
    PARAM_REAL(QianRetrySettings, slow_speed_1, UNIT_MPS, 12, 0.1, 50, CHOSEN | ADVANCED,
               "the first of those speeds"),
    PARAM_REAL(QianRetrySettings, slow_speed_2, UNIT_MPS, 7, 0.1, 50, CHOSEN | ADVANCED,
               "the second"),
    PARAM_REAL(QianRetrySettings, slow_speed_3, UNIT_MPS, 4, 0.1, 50, CHOSEN | ADVANCED,
               "the third"),
    PARAM_REAL(QianRetrySettings, slow_speed_4, UNIT_MPS, 2, 0.1, 50, CHOSEN | ADVANCED,
               "the fourth"),
    PARAM_REAL(QianRetrySettings, slow_speed_5, UNIT_MPS, 0.7, 0.1, 50, CHOSEN | ADVANCED,
               "the last"),
    PARAM_REAL(QianRetrySettings, swerve_factor_1, UNIT_NONE, 1.4, 1, 4, CHOSEN | ADVANCED,
               "how much quicker the car first tries to steer when braking comes too late"),
    PARAM_REAL(QianRetrySettings, swerve_factor_2, UNIT_NONE, 1.9, 1, 4, CHOSEN | ADVANCED,
               "how much quicker it then tries"),
    PARAM_END,
};

const Param qian_params[] = {
    PARAM_BOOL(QianSettings, steering_cost, true, PAPER, "add the steering cost to the A* search"),
    PARAM_BOOL(QianSettings, repulsion, true, PAPER, "let obstacles repel the path"),
    PARAM_BOOL(QianSettings, annealing, true, PAPER,
               "leave the field's local minima by simulated annealing"),
    PARAM_BOOL(
        QianSettings, fuzzy, true, PAPER,
        "pass only when the fuzzy decision agrees; otherwise whenever it is faster and safe"),
    PARAM_REAL(QianSettings, max_steer, UNIT_RAD, 25 * DEGREE, DEGREE, 60 * DEGREE, PAPER,
               "front-wheel angle that bounds the path, the steering cost and annealing's moves"),
    PARAM_REAL(QianSettings, max_steer_rate, UNIT_RADPS, 9.4 * DEGREE, 0.01, 10, PAPER,
               "rate of the front-wheel angle that the path may ask for"),
    PARAM_REAL(QianSettings, check_time, UNIT_S, 0.5, 0, 5, CHOSEN,
               "how long the lane-change check, and any other mode, lasts at least"),
    PARAM_REAL(QianSettings, repulsion_ratio, UNIT_NONE, 10, 0.1, 1000, CHOSEN,
               "stiffness of an obstacle's field at its rim, over that of the attraction"),
    PARAM_REAL(QianSettings, side_reach, UNIT_M, 1, 0.1, 5, CHOSEN,
               "gap beside an obstacle at which its field ends"),
    PARAM_REAL(QianSettings, annealing_temperature, UNIT_NONE, 100, 0.01, 1e6, CHOSEN,
               "first temperature, as a multiple of the potential in the trap"),
    PARAM_REAL(QianSettings, annealing_cooling, UNIT_NONE, 0.98, 0.1, 1, CHOSEN,
               "factor by which the temperature falls with each move"),
    PARAM_GROUP(QianSettings, safety, qian_safety_params),
    PARAM_GROUP(QianSettings, profiler, profiler_params),
    PARAM_GROUP(QianSettings, decision, qian_decision_params),
    PARAM_GROUP(QianSettings, route, qian_route_params),
    PARAM_GROUP(QianSettings, lanes, qian_lanes_params),
    PARAM_GROUP(QianSettings, modes, qian_modes_params),
    PARAM_GROUP(QianSettings, field, qian_field_params),
    PARAM_GROUP(QianSettings, spline, qian_spline_params),
    PARAM_GROUP(QianSettings, retry, qian_retry_params),
    PARAM_END,
};
