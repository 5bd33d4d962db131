#include "planners/qian/safety.h"

#include "base/scalar.h"

const Param qian_safety_params[] = {
    PARAM_REAL(QianSafetySettings, safety_decel, UNIT_MPS2, 0.5 * GRAVITY, 0.5, 12, PAPER,
               "deceleration of every vehicle in the safety distances"),
    PARAM_REAL(QianSafetySettings, reaction_time, UNIT_S, 0.7, 0, 3, CHOSEN,
               "an alert driver's reaction time, in the lane-change safety distances"),
    PARAM_REAL(QianSafetySettings, brake_delay, UNIT_S, 0.2, 0, 2, CHOSEN,
               "delay of the brakes, in the braking distance"),
    PARAM_REAL(QianSafetySettings, lane_change_time, UNIT_S, 4, 2, 8, CHOSEN,
               "how long a lane change takes"),
    PARAM_END,
};

static double stopping_distance(const QianSafetySettings *settings, double speed)
{
    return square(speed) / (2 * settings->safety_decel);
}

double qian_rear_safety_distance(const QianSafetySettings *settings, double follower_speed,
                                 double length)
{
    return stopping_distance(settings, follower_speed) + follower_speed * settings->reaction_time -
           length;
}

double qian_front_safety_distance(const QianSafetySettings *settings, double speed,
                                  double leader_speed)
{
    double gained = (speed - leader_speed) * settings->lane_change_time;
    return greater(gained + stopping_distance(settings, speed), 0) +
           speed * settings->reaction_time;
}

double qian_braking_distance(const QianSafetySettings *settings, double speed, double leader_speed)
{
    double delayed = (speed - leader_speed) * settings->brake_delay;
    return greater(stopping_distance(settings, speed) + delayed -
                       stopping_distance(settings, leader_speed),
                   0);
}
