/* The parameters of `kinematic-mpc`; kinematic_mpc.c describes each. */
#pragma once

#include "trackers/regulator.h"
#include "trackers/speed_control.h"

typedef struct {
    double steer_limit, steer_rate_limit, comfort_accel, speed_band;

    double stage_time;
    int stages, speed_stages;

    double offset_weight, steer_rate_weight;
    double position_weight, speed_weight, accel_weight, slack_weight;
    double bandwidth, return_jerk;

    double inner_loop_time, steer_grip_share;
    double max_lead, lead_time;
    RegulatorSettings regulator;
    StoppingSettings stopping;
} KinematicMpcSettings;

enum {
    KINEMATIC_MPC_MAX_STAGES = 40
};
