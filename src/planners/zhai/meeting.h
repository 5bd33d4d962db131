/* Lateral meetings (Zhai et al., section IV-C, Fig. 18): when each vehicle is in the area where two
 * courses cross, and the speed that gets the vehicle through before or after the others. */
#pragma once

#include "planners/zhai/screening.h"

enum {
    ZHAI_MAX_MEETINGS = 16
};

typedef struct {
    Interval distance; /* m for the vehicle's head to enter the area, and its tail to leave it */
    Interval time;     /* s until the obstacle's head enters it, and its tail leaves it */
} ZhaiMeeting;

/* False if there is no area, or one of the two is through it. */
bool meeting_find(const AimLine *aim_line, const Vehicle *vehicle, double clearance,
                  const FlatObstacle *obstacle, ZhaiMeeting *meeting);

/* From `speed`, at one of two rates, to a new speed that is then held. */
typedef struct {
    double speed;
    double accel, decel; /* magnitudes, above 0 */
} SpeedRamp;

double ramp_distance(const SpeedRamp *ramp, double new_speed, double time);

/* The inverse, v_g. NAN if no new speed of 0 or more covers just that distance. */
double ramp_speed(const SpeedRamp *ramp, double distance, double time);

typedef enum {
    MEETING_MOVE_HOLD,
    MEETING_MOVE_PASS,
    MEETING_MOVE_YIELD,
} MeetingMove;

/* What a speed for the meetings has to keep to. */
typedef struct {
    SpeedRamp ramp;
    double cruise_speed, top_speed;
    double gap, time_gap; /* m and s of margin */
} MeetingConstraints;

/* Who goes first at the earliest meeting that the cruise speed does not clear: whoever arrives
 * first, with the vehicle counted as `priority` s earlier than it is. MEETING_MOVE_HOLD if it
 * clears all. */
MeetingMove meeting_preference(const ZhaiMeeting *meetings, size_t count,
                               const MeetingConstraints *constraints, double priority);

/* The speed nearest to the cruise speed that clears every meeting with such a move; or NAN. */
double meeting_speed(const ZhaiMeeting *meetings, size_t count,
                     const MeetingConstraints *constraints, MeetingMove move);
