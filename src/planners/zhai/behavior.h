/* Speed planning (Zhai et al., section IV): the behaviour that the obstacles call for, by the
 * priorities of Table 1, and its speed. */
#pragma once

#include "planners/zhai/meeting.h"

typedef struct {
    bool speed_planning;
    double aggressiveness, speed_reserve;
    double meeting_gap, meeting_time_gap;
    double min_clearance;
    double priority_time, meeting_comfort_share;
    int meeting_margin_steps;
    double overtaking_time, overtaking_lead;
    double brake_onset_time, brake_clearance_factor, ramp_share;
    double stay_behind_gap, stay_behind_time, min_braking_room;
} ZhaiBehaviorSettings;

/* For PARAM_GROUP. */
extern const Param zhai_behavior_params[];

/* Table 1, from the highest priority down. */
typedef enum {
    ZHAI_MEETING_BRAKE,
    ZHAI_BRAKE,
    ZHAI_MEETING_SLOW,
    ZHAI_MEETING_ACCELERATE,
    ZHAI_MEETING_HOLD,
    ZHAI_OVERTAKE_ACCELERATE,
    ZHAI_CRUISE,
    ZHAI_OVERTAKE_HOLD,
} ZhaiBehavior;

/* For the `mode` column. */
extern const char *const zhai_behavior_names[];

typedef struct {
    ZhaiBehavior behavior;
    double speed;
    bool urgent;
    bool meetings_cleared; /* the speed avoids all crossing obstacles, so they do not repel */

    /* An overtaking lasts from step to step, at the speed that it began with; 0 without one. */
    double overtaking_speed;
    size_t overtaken; /* FlatObstacle.index */
} ZhaiDecision;

typedef struct {
    const FlatObstacle *obstacle;
    ZhaiCondition condition;
} ScreenedObstacle;

/* What one step's decision is made from. */
typedef struct {
    const ZhaiBehaviorSettings *settings;
    const ZhaiEnvelope *envelope;
    const ZhaiState *ego;
    AimLine aim_line;
    double cruise_speed;
    bool stays_behind;                /* there is no way past what is ahead */
    double gap_past_goal;             /* as in Observation */
    const ScreenedObstacle *screened; /* what screening has kept */
    size_t screened_count;
} ZhaiSituation;

ZhaiDecision zhai_decide(const ZhaiSituation *now, const ZhaiDecision *before);

/* D_c of eq. 9: the gap in m that is used up by a lane change of this width on arcs of this radius.
 */
double zhai_lane_change_gap(double speed, double leader_speed, double radius, double width);

/* D_s of eq. 39, in m. */
double zhai_reserved_gap(double length, double speed, double delay, double decel);

/* v*_max of eq. 39: the peak of a speed that rises evenly and gains `distance` in `time`. */
double zhai_overtaking_speed(double speed, double leader_speed, double distance, double time);
