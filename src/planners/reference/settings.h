/* The parameters of the four reference drivers. Each table lists those that its model reads; the
 * others stay 0. */
#pragma once

#include "planners/common/speed.h"

/* What veer adds, so that a model of one cut-in can drive any road. */
typedef struct {
    double free_accel, free_decel, free_jerk, free_bend_accel;
    double centering_time;
    bool resumes;
    double resume_time;
    double crossing_speed, crossing_slope, crossing_margin;
    SpeedResponseSettings response;
    double bend_decel_share, bend_preview_lags;
    PathStartSettings start;
} RoadDrivingSettings;

typedef struct {
    double alert_headway, noticed_decel;
} LeaderSettings;

typedef struct {
    double reaction_time, reaction_decel;
    double max_decel;
    double build_up_jerk; /* 0: the braking is there at once */

    double critical_ttc;                                                   /* careful-driver */
    double ttc_margin;                                                     /* r157-rule */
    LeaderSettings leader;                                                 /* those two */
    double cut_in_speed;                                                   /* r157-rule and fsm */
    double stop_gap;                                                       /* all but rss */
    double side_margin;                                                    /* r157-rule and rss */
    double response_accel, assumed_decel, side_accel, standing_speed;      /* rss */
    double mild_decel, leader_decel, gap_margin, safe_margin, pass_margin; /* fsm */

    RoadDrivingSettings driving;
} SafetySettings;

extern const Param careful_driver_params[];
extern const Param r157_rule_params[];
extern const Param rss_params[];
extern const Param fsm_params[];
