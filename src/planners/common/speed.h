/* The laws of the speed profile: reaching a speed, slowing for bends and closing up to a leader,
 * all within a limit on jerk. */
#pragma once

#include "planners/common/path.h"

#define SPEED_STEP 0.2 /* s between the points of a profile */

enum {
    SPEED_POINTS = 151, /* so a profile covers at most 30 s */
    BEND_CELLS = 256,
};

/* Three nested groups, so that a planner lists only the parameters that act on it. This one is for
 * speed_hardest_limits. */
typedef struct {
    double brake_jerk;
} BrakeSettings;

/* For speed_law_cruise on a road whose bends are not read. */
typedef struct {
    BrakeSettings brake;
    double min_speed_lag;
    double comfort_brake_share, bend_grip_share;
} SpeedResponseSettings;

/* For every law. */
typedef struct {
    double comfort_accel, comfort_decel, comfort_jerk;
    double bend_accel;
    SpeedResponseSettings response;
    double bend_decel_share, bend_preview_lags;
    double gap_opening_speed, approach_end_speed;
} SpeedSettings;

extern const Param brake_params[];
extern const Param speed_response_params[];
extern const Param speed_params[];

typedef struct {
    double s, speed, accel;
} Progress;

typedef struct {
    DriveLimits comfort, hardest; /* both within Mission.limits */
    double lag;                   /* s: the time constant with which a speed error dies away */
    double bend_accel;

    /* As in SpeedSettings. */
    double bend_decel_share, bend_preview_lags;
    double gap_opening_speed, approach_end_speed;

    /* The highest speed for each stretch of road ahead; no cells on a straight road. */
    double bend_speeds[BEND_CELLS];
    size_t bend_count;
    double bend_start, bend_spacing;
    double least_bend_speed;
} SpeedLaw;

/* The most that the tracker, the vehicle and the tyres allow. */
DriveLimits speed_hardest_limits(const BrakeSettings *settings, const Mission *mission);

void speed_law_init(SpeedLaw *law, const SpeedSettings *settings, const Mission *mission);

/* The backward pass: lowers speed limits that lie `spacing` metres apart, so that from each of them
 * braking at `decel` meets all those beyond it. */
void speeds_allow_braking(double *speeds, size_t count, double spacing, double decel);

/* Reads the bends ahead of `start`, as far as a profile at `top_speed` can reach. */
void speed_law_survey(SpeedLaw *law, const Frame *frame, const PathStart *start, double top_speed);

/* The acceleration wanted on an empty road. */
double speed_law_cruise(const SpeedLaw *law, Progress now, double target_speed);

/* The acceleration wanted with `room` metres to spare before the place to be held behind a leader,
 * or before a stop line. It is not limited, and is negative without bound when that comes late. */
double speed_law_approach(const SpeedLaw *law, double speed, double room, double leader_speed,
                          double leader_accel);

/* One SPEED_STEP on, on a path that has `stretch` metres per metre of s. */
static inline Progress speed_law_step(const SpeedLaw *law, const DriveLimits *limits, Progress now,
                                      double wanted, double stretch)
{
    /* Hard braking is let go as briskly as it was applied, or it would go on for seconds. */
    double release = now.accel < -limits->decel ? law->hardest.jerk : limits->jerk;
    double accel = clamp(clamp(wanted, -limits->decel, limits->accel),
                         now.accel - limits->jerk * SPEED_STEP, now.accel + release * SPEED_STEP);
    double speed = now.speed + 0.5 * (now.accel + accel) * SPEED_STEP;
    if (speed <= 0) {
        speed = accel = 0;
    }
    return (Progress){now.s + 0.5 * (now.speed + speed) * SPEED_STEP / stretch, speed, accel};
}

/* When the vehicle would be where if nothing held it up, a point every SPEED_STEP from now. It
 * tells a planner where along the road it will meet a moving obstacle. */
typedef struct {
    Progress points[SPEED_POINTS];
} Schedule;

void schedule_make(Schedule *schedule, const SpeedLaw *law, const Frame *frame,
                   const PathStart *start, double target_speed);

typedef struct {
    double time; /* from now; negative behind the start */
    double speed;
} ScheduleArrival;

ScheduleArrival schedule_arrival(const Schedule *schedule, double s);
