/* The parameters of `ltv-mpc`; ltv_mpc.c describes each. A limit that is NAN is not set. */
#pragma once

#include "trackers/ltv_mpc/actuator.h"
#include "trackers/ltv_mpc/compliance.h"
#include "trackers/regulator.h"
#include "trackers/speed_control.h"

typedef struct {
    double sample_time;
    int horizon, moves, move_length;

    double offset_weight, heading_weight, steer_rate_weight;
    double position_weight, speed_weight, jerk_weight;
    double slack_weight;
    double bandwidth, return_jerk;
    double delay;

    double steering_ratio, max_steer, max_steer_rate;
    double max_force, max_force_rate;
    double max_slip_angle, max_tyre_slip, max_lat_accel, adhesion;

    int force_steps;
    double max_position_error, max_resistance;
    double parking_speed, parking_decel;
    double curvature_window, friction_reserve;
    ActuatorSettings actuator;
    ComplianceSettings compliance;
    RegulatorSettings regulator;
    StoppingSettings stopping;
} LtvMpcSettings;

/* `own`, or `setting` where that is set and tighter. */
static inline double tighter_limit(double own, double setting)
{
    return setting < own ? setting : own;
}
