/* What a planner sees: what the sensor shows. It is valid for one call. */
#pragma once

#include "geometry/frame.h"
#include "world/vehicle.h"

typedef struct {
    size_t index; /* the same for one obstacle throughout a run, below Mission.max_obstacles */
    const Shape *shape;
    Pose pose;
    Vec2 velocity;
    double speed, accel; /* along its direction of travel */
    double yaw_rate;
    double age; /* s since it was sensed, if it is delayed or remembered; 0 after prediction */

    /* The same in Mission.frame. */
    Frenet place;
    Frenet rate;   /* ds/dt and dd/dt */
    Interval s, d; /* what the footprint covers */

    /* Its likeliest future; see prediction/forecast.h. NULL as it leaves the sensor. */

    const struct Forecast *forecast;
} ObservedObstacle;

typedef struct {
    double time;
    VehicleState ego;
    Frenet place; /* of the ego, in Mission.frame */
    const ObservedObstacle *obstacles;
    size_t obstacle_count;

    /* See world/finish.h. */
    bool road_ends;                    /* one obstacle is a barrier across the end of the road */
    double gap_past_goal;              /* m; read it through standstill_gap_for */
    const struct Foresight *foresight; /* NULL without sim.foresight; read it through forecasts */
} Observation;

/* The gap at which to stop behind the next obstacle: `wanted`, or less if the vehicle would then
 * stand short of its goal. */
static inline double standstill_gap_for(const Observation *seen, double wanted)
{
    return seen->gap_past_goal > 0 ? lesser(wanted, seen->gap_past_goal) : wanted;
}
