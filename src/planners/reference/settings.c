#include "planners/reference/settings.h"

/* As with `cruise`, no name is one that `--planner` would carry over from the speed profile of
 * another planner's configuration. */
static const Param driving_params[] = {
    PARAM_BOOL(RoadDrivingSettings, resumes, true, CHOSEN,
               "returns to the target speed once the way is clear; the study's drivers never do"),
    PARAM_REAL(RoadDrivingSettings, resume_time, UNIT_S, 2, 0, 60, CHOSEN | ADVANCED,
               "how long the way must have been clear, at the target speed too"),
    PARAM_REAL(RoadDrivingSettings, free_accel, UNIT_MPS2, 1, 0.1, 10, CHOSEN | ADVANCED,
               "acceleration up to the target speed"),
    PARAM_REAL(RoadDrivingSettings, free_decel, UNIT_MPS2, 2, 0.1, 10, CHOSEN | ADVANCED,
               "deceleration down to the target speed, or to that of a bend"),
    PARAM_REAL(RoadDrivingSettings, free_jerk, UNIT_MPS3, 2, 0.1, 50, CHOSEN | ADVANCED,
               "rate of change of those two"),
    PARAM_REAL(RoadDrivingSettings, free_bend_accel, UNIT_MPS2, 2.5, 0.1, 20, CHOSEN | ADVANCED,
               "lateral acceleration at which bends are taken"),
    PARAM_REAL(RoadDrivingSettings, bend_decel_share, UNIT_NONE, 0.75, 0.1, 1, CHOSEN | ADVANCED,
               "share of free_decel with which it slows for a bend"),
    PARAM_REAL(RoadDrivingSettings, bend_preview_lags, UNIT_NONE, 2, 0, 10, CHOSEN | ADVANCED,
               "how far ahead a bend's speed applies, in time constants of the speed"),
    PARAM_REAL(RoadDrivingSettings, centering_time, UNIT_S, 4, 0.5, 30, CHOSEN | ADVANCED,
               "time in which a start off the lane's centre is made good"),
    PARAM_REAL(
        RoadDrivingSettings, crossing_slope, UNIT_NONE, 1, 0.1, 100, CHOSEN | ADVANCED,
        "an obstacle crosses if it moves this many times as fast across the road as along it"),
    PARAM_REAL(RoadDrivingSettings, crossing_speed, UNIT_MPS, 0.3, 0, 100, CHOSEN | ADVANCED,
               "and at least this fast"),
    PARAM_REAL(RoadDrivingSettings, crossing_margin, UNIT_S, 1, 0, 10, CHOSEN | ADVANCED,
               "it is in the way if it and the ego would pass the same place within this time"),
    PARAM_GROUP(RoadDrivingSettings, response, speed_response_params),
    PARAM_GROUP(RoadDrivingSettings, start, path_start_params),
    PARAM_END,
};

static const Param leader_params[] = {
    PARAM_REAL(
        LeaderSettings, alert_headway, UNIT_S, 2, 0, 100, CHOSEN,
        "a slower or braking leader is unsafe within this headway plus the braking distance"),
    PARAM_REAL(LeaderSettings, noticed_decel, UNIT_MPS2, 0.3, 0, 20, CHOSEN | ADVANCED,
               "a leader brakes if it slows by more than this"),
    PARAM_END,
};

#define REACTION_TIME(preset)                                              \
    PARAM_REAL(SafetySettings, reaction_time, UNIT_S, preset, 0, 5, PAPER, \
               "time spent in unsafe states before it brakes")
#define MAX_DECEL(preset)                                                    \
    PARAM_REAL(SafetySettings, max_decel, UNIT_MPS2, preset, 0.1, 20, PAPER, \
               "its hardest braking, where the vehicle and the road allow it")
#define BUILD_UP_JERK(preset)                                                   \
    PARAM_REAL(SafetySettings, build_up_jerk, UNIT_MPS3, preset, 0, 100, PAPER, \
               "how fast the braking builds up; 0: at once")
#define STOP_GAP(preset)                                                           \
    PARAM_REAL(SafetySettings, stop_gap, UNIT_M, preset, 0, 50, CHOSEN | ADVANCED, \
               "gap that it means to leave behind a leader at a standstill")
#define CUT_IN_SPEED                                                                  \
    PARAM_REAL(SafetySettings, cut_in_speed, UNIT_MPS, 0.05, 0, 5, CHOSEN | ADVANCED, \
               "lateral speed below which a vehicle in the way is a leader, and no cut-in")

const Param careful_driver_params[] = {
    PARAM_REAL(SafetySettings, critical_ttc, UNIT_S, 2, 0, 20, PAPER,
               "time to collision at which a cut-in is unsafe"),
    REACTION_TIME(0.75),
    PARAM_REAL(SafetySettings, reaction_decel, UNIT_MPS2, 0.4, 0, 5, PAPER,
               "deceleration meanwhile, off the accelerator"),
    MAX_DECEL(0.774 * GRAVITY),
    BUILD_UP_JERK(12.65),
    PARAM_GROUP(SafetySettings, leader, leader_params),
    STOP_GAP(2),
    PARAM_GROUP(SafetySettings, driving, driving_params),
    PARAM_END,
};

const Param r157_rule_params[] = {
    PARAM_REAL(SafetySettings, side_margin, UNIT_M, 0.5, 0, 5, PAPER,
               "side gap from which a cut-in counts"),
    PARAM_REAL(SafetySettings, ttc_margin, UNIT_S, 0.1, 0, 5, PAPER,
               "added to the least time to collision at which it can still stop"),
    REACTION_TIME(0.35),
    MAX_DECEL(6),
    BUILD_UP_JERK(0),
    CUT_IN_SPEED,
    PARAM_GROUP(SafetySettings, leader, leader_params),
    STOP_GAP(2),
    PARAM_GROUP(SafetySettings, driving, driving_params),
    PARAM_END,
};

const Param rss_params[] = {
    REACTION_TIME(0.75),
    PARAM_REAL(SafetySettings, response_accel, UNIT_MPS2, 3, 0, 20, PAPER,
               "acceleration that the safe gap allows for, during that time"),
    PARAM_REAL(SafetySettings, assumed_decel, UNIT_MPS2, 6, 0.1, 20, PAPER,
               "braking of both vehicles that it assumes"),
    PARAM_REAL(SafetySettings, side_accel, UNIT_MPS2, 1, 0.1, 20, PAPER,
               "lateral acceleration and braking that the safe side gap assumes"),
    PARAM_REAL(SafetySettings, side_margin, UNIT_M, 0.3, 0, 5, PAPER, "added to that side gap"),
    MAX_DECEL(0.774 * GRAVITY),
    BUILD_UP_JERK(12.65),
    PARAM_REAL(SafetySettings, standing_speed, UNIT_MPS, 0.3, 0, 5, CHOSEN | ADVANCED,
               "speed towards the ego above which an obstacle is oncoming"),
    PARAM_GROUP(SafetySettings, driving, driving_params),
    PARAM_END,
};

const Param fsm_params[] = {
    REACTION_TIME(0.75),
    PARAM_REAL(SafetySettings, mild_decel, UNIT_MPS2, 4, 0.1, 20, PAPER,
               "comfortable braking, which gives the safe distances"),
    MAX_DECEL(6),
    PARAM_REAL(SafetySettings, leader_decel, UNIT_MPS2, 7, 0.1, 20, PAPER,
               "braking of the other that PFS assumes"),
    PARAM_REAL(SafetySettings, gap_margin, UNIT_M, 2, 0, 50, PAPER, "taken off the gap in PFS"),
    PARAM_REAL(SafetySettings, safe_margin, UNIT_M, 2, 0, 50, PAPER,
               "added to the safe distance of PFS"),
    PARAM_REAL(SafetySettings, pass_margin, UNIT_S, 0.1, 0, 10, PAPER,
               "time to spare with which it passes a vehicle that cuts in"),
    BUILD_UP_JERK(12.65),
    CUT_IN_SPEED,
    STOP_GAP(0.5),
    PARAM_GROUP(SafetySettings, driving, driving_params),
    PARAM_END,
};
