/* The vehicle as a plan moves it: one step towards a direction and a speed, within the limits of
 * the motors, of stability and of change per step (Zhai et al., eqs. 35 to 38 and 41). */
#pragma once

#include "planners/zhai/flat_frame.h"

/* Sizes of the look-up tables. */
enum {
    ZHAI_SPEED_SAMPLES = 33,
    ZHAI_BEND_SAMPLES = 64,
};

typedef struct {
    double comfort_accel, comfort_decel, comfort_jerk;
    double max_lat_accel, max_yaw_rate, max_yaw_accel;
    double stability_factor;
    bool step_limits;
    double rollout_step_time;
    double speed_time_constant, urgent_time_share, heading_time_constant, edge_time_constant;
    double yaw_limit_share, lat_jerk_limit, bend_yaw_reserve, max_road_angle;
    double approach_decel_share, approach_lag_factor, halt_speed;
    double bend_scan_time;
    double corner_swing, corner_radius_share, goal_yaw_share;
} ZhaiMotionSettings;

/* For PARAM_GROUP. */
extern const Param zhai_motion_params[];

/* The vehicle in the flat frame, so that following a curved road is no turn. */
typedef struct {
    Pose pose;
    double speed, accel, yaw_rate;
} ZhaiState;

/* The vehicle's velocity less the obstacle's. */
static inline Vec2 zhai_relative_velocity(const ZhaiState *ego, const FlatObstacle *obstacle)
{
    return vec_sub(vec_scale(ego->pose.facing, ego->speed), flat_obstacle_velocity(obstacle));
}

/* What a step is to move towards. */
typedef struct {
    Vec2 direction; /* of any length; zero to hold the heading */
    double speed;
    bool urgent; /* the limits of comfort do not apply */
} ZhaiDemand;

/* The limits on speed, acceleration and turning, for one vehicle on one road. */
typedef struct {
    const ZhaiMotionSettings *settings;
    const FlatFrame *flat_frame;
    double decel;      /* m/s2 in ordinary driving */
    double lat_accel;  /* the lesser of comfort and stability */
    double min_radius; /* m; 0 on tracks */
    double max_road_sine;

    /* What the vehicle can do at evenly spaced speeds, as its own functions are slow. */
    double speed_spacing;
    double accels[ZHAI_SPEED_SAMPLES], yaw_rates[ZHAI_SPEED_SAMPLES];

    /* The highest speed for each stretch of a curved road ahead. */
    double bend_start, bend_spacing;
    double bend_speeds[ZHAI_BEND_SAMPLES];
} ZhaiEnvelope;

/* `settings` and `flat_frame` must outlive it. */
void envelope_init(ZhaiEnvelope *envelope, const ZhaiMotionSettings *settings,
                   const FlatFrame *flat_frame);

/* Fills in `bend_speeds`, before a plan is made. */
void envelope_set_bend_speeds(ZhaiEnvelope *envelope, const ZhaiState *start);

double envelope_accel(const ZhaiEnvelope *envelope, double speed, bool urgent);

/* The speed to ask for in order to be down to `end_speed`, gently, after `room` metres. */
double envelope_approach_speed(const ZhaiEnvelope *envelope, double room, double end_speed);

/* The speed for a turn, through an angle of this cosine, that swings out by corner_swing. */
double envelope_turn_speed(const ZhaiEnvelope *envelope, double cosine);

/* The highest speed that the road's bends, the turn towards the aim and the stop at it allow. */
double envelope_speed(const ZhaiEnvelope *envelope, const ZhaiState *now, const Aim *aim);

/* The state one rollout_step_time later. */
ZhaiState zhai_motion_step(const ZhaiEnvelope *envelope, const ZhaiState *now, ZhaiDemand demand);
