/* What every stage of astar-apf works from: the settings, the traffic and the ego among it. */
#pragma once

#include "planners/qian/settings.h"

typedef struct {
    const QianSettings *settings;
    const Mission *mission;
    const Observation *seen;
    double speed; /* of the ego */
} QianSituation;

/* Between bumpers along the road; negative once the ego's front has passed the obstacle's rear. */
static inline double qian_gap_ahead(const QianSituation *now, const ObservedObstacle *obstacle)
{
    return obstacle->s.low - now->seen->place.s - 0.5 * now->mission->vehicle.length;
}

static inline double qian_gap_behind(const QianSituation *now, const ObservedObstacle *obstacle)
{
    return now->seen->place.s - 0.5 * now->mission->vehicle.length - obstacle->s.high;
}

/* The field's radius r along the road (eq. 16), plus the gap that is kept at equal speeds. */
static inline double qian_field_radius(const QianSettings *settings, double speed,
                                       double obstacle_speed)
{
    double braking = qian_braking_distance(&settings->safety, speed, greater(obstacle_speed, 0));
    return (settings->braking_radius ? braking : 0) + settings->profiler.standstill_gap +
           settings->profiler.time_headway * speed;
}

/* The gap at which a lane change has to begin if it is to end outside a leader's field. It is taken
 * at the target speed, so that slowing down behind the leader does not end the wish to pass. */
static inline double qian_approach_distance(const QianSituation *now, double leader_speed)
{
    double speed = now->mission->target_speed;
    return qian_field_radius(now->settings, speed, leader_speed) +
           greater(speed - leader_speed, 0) * now->settings->safety.lane_change_time;
}
