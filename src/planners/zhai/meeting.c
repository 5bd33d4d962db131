#include "planners/zhai/meeting.h"

static const double tolerance =
    1e-6; /* m; a speed solved for a meeting must count as clearing it */

/* When something `offset` from a line, and nearing it at `rate`, is within `reach` of it. */
static Interval within(double offset, double rate, double reach)
{
    return interval_around(-offset / rate, reach / fabs(rate));
}

bool meeting_find(const AimLine *aim_line, const Vehicle *vehicle, double clearance,
                  const FlatObstacle *obstacle, ZhaiMeeting *meeting)
{
    Vec2 apart = vec_sub(obstacle->pose.position, aim_line->from);
    Vec2 across_line = vec_left(aim_line->direction);
    Vec2 across_course = vec_left(obstacle->direction);
    double sine = vec_dot(obstacle->direction, across_line);
    if (fabs(sine * obstacle->speed) < 1e-6) {
        return false;
    }
    Box footprint = vehicle_footprint(vehicle, (Pose){aim_line->from, aim_line->direction});
    meeting->time =
        within(vec_dot(apart, across_line), sine * obstacle->speed,
               flat_obstacle_half_extent(obstacle, across_line) + footprint.half_width + clearance);
    meeting->distance = within(-vec_dot(apart, across_course), -sine,
                               flat_obstacle_half_extent(obstacle, across_course) +
                                   box_half_extent(&footprint, across_course) + clearance);
    return meeting->time.high > 0 && meeting->distance.high > 0 &&
           meeting->distance.low < aim_line->length;
}

double ramp_distance(const SpeedRamp *ramp, double new_speed, double time)
{
    double rate = new_speed > ramp->speed ? ramp->accel : -ramp->decel;
    double changing = lesser((new_speed - ramp->speed) / rate, time);
    return ramp->speed * time + rate * changing * (time - 0.5 * changing);
}

double ramp_speed(const SpeedRamp *ramp, double distance, double time)
{
    double extra = distance - ramp->speed * time;
    double rate = extra > 0 ? ramp->accel : -ramp->decel;
    double held2 = square(time) - 2 * extra / rate;
    double speed = held2 >= 0 && time > 0 ? ramp->speed + rate * (time - sqrt(held2)) : NAN;
    return speed >= 0 ? speed : NAN;
}

static ZhaiMeeting with_margins(const ZhaiMeeting *meeting, const MeetingConstraints *constraints)
{
    return (ZhaiMeeting){
        {meeting->distance.low - constraints->gap, meeting->distance.high + constraints->gap},
        {greater(meeting->time.low - constraints->time_gap, 0),
         meeting->time.high + constraints->time_gap},
    };
}

static bool clears(const ZhaiMeeting *meeting, const MeetingConstraints *constraints, double speed)
{
    ZhaiMeeting wide = with_margins(meeting, constraints);
    return ramp_distance(&constraints->ramp, speed, wide.time.low) >=
               wide.distance.high - tolerance ||
           ramp_distance(&constraints->ramp, speed, wide.time.high) <=
               wide.distance.low + tolerance;
}

static bool clears_all(const ZhaiMeeting *meetings, size_t count,
                       const MeetingConstraints *constraints, double speed)
{
    for (size_t i = 0; i < count; i++) {
        if (!clears(&meetings[i], constraints, speed)) {
            return false;
        }
    }
    return true;
}

MeetingMove meeting_preference(const ZhaiMeeting *meetings, size_t count,
                               const MeetingConstraints *constraints, double priority)
{
    const ZhaiMeeting *first = NULL;
    for (size_t i = 0; i < count; i++) {
        if (!clears(&meetings[i], constraints, constraints->cruise_speed) &&
            (first == NULL || meetings[i].distance.low < first->distance.low)) {
            first = &meetings[i];
        }
    }
    if (first == NULL) {
        return MEETING_MOVE_HOLD;
    }
    double deadline = greater(first->time.low + priority, 0);
    bool leads = ramp_distance(&constraints->ramp, constraints->cruise_speed, deadline) >
                 first->distance.low;
    return leads ? MEETING_MOVE_PASS : MEETING_MOVE_YIELD;
}

double meeting_speed(const ZhaiMeeting *meetings, size_t count,
                     const MeetingConstraints *constraints, MeetingMove move)
{
    double cruise = constraints->cruise_speed;
    if (move == MEETING_MOVE_HOLD) {
        return clears_all(meetings, count, constraints, cruise) ? cruise : NAN;
    }
    bool passes = move == MEETING_MOVE_PASS;
    double best = NAN;
    for (size_t i = 0; i < count; i++) {
        ZhaiMeeting wide = with_margins(&meetings[i], constraints);
        double speed = passes ? ramp_speed(&constraints->ramp, wide.distance.high, wide.time.low)
                              : ramp_speed(&constraints->ramp, wide.distance.low, wide.time.high);
        bool fits = passes ? speed > cruise && speed <= constraints->top_speed : speed < cruise;
        if (fits && !(fabs(best - cruise) <= fabs(speed - cruise)) &&
            clears_all(meetings, count, constraints, speed)) {
            best = speed;
        }
    }
    return best;
}
