/* One expected future of one obstacle, and the views of it that planners read: in Mission.frame and
 * in the world. Times are in seconds from the observation. A planner finds the likeliest future in
 * ObservedObstacle.forecast, which is valid for one call.
 *
 * A guessed future is a distance along a path, plus a sideways drift that ends. Planners read
 * only the first group of fields and the functions, so a new kind of path changes none of them. */
#pragma once

#include "geometry/frenet_bounds.h"
#include "prediction/branches.h"
#include "traffic/obstacle.h"
#include "world/observation.h"

typedef enum {
    FORECAST_STILL,
    FORECAST_ROAD,     /* parallel to Mission.frame */
    FORECAST_STRAIGHT, /* in the world */
    FORECAST_LANELETS,
    FORECAST_TURN,  /* at a constant rate against Mission.frame */
    FORECAST_KNOWN, /* what it will truly do; see sim.foresight */
} ForecastPath;

/* While a foreseen obstacle is not in the scene, every view has it this far to one side, in m. */
#define FORECAST_AWAY 1e4

/* A speed that changes at `accel` for `duration` seconds, and is `final_speed` from then on. */
typedef struct {
    double speed, accel, duration, final_speed;
} ForecastRamp;

/* In Mission.frame: how far it has moved, and ds/dt and dd/dt. */
typedef struct {
    Frenet shift, rate;
} ForecastSample;

enum {
    FORECAST_SAMPLES = 151
};

/* A path that is given in the world is projected into Mission.frame once, as far as is asked. */
typedef struct {
    size_t count;
    ForecastSample samples[FORECAST_SAMPLES];
} ForecastCache;

typedef struct Forecast {
    bool stands;                        /* slower than standing_speed, and not moving off */
    bool crosses;                       /* it moves across the road rather than along it, now */
    bool advances, is_oncoming;         /* ds/dt is beyond standing_speed, one way or the other */
    const struct Forecast *alternative; /* the next likeliest future, at a fork; or NULL */
    bool is_known;     /* it is no guess: sim.foresight is on, and the obstacle reacts to no one */
    Interval presence; /* when it is in the scene; without end, unless that is known */

    bool is_linear; /* s and d change by `per_metre`, and by the drift */
    ForecastPath path;
    ForecastRamp ramp;
    Frenet per_metre;
    double drift, drift_time; /* m/s to the left, and for how long */
    double turn_rate;
    Frenet place;
    Pose pose;
    Vec2 direction; /* of travel: against the frame for FORECAST_TURN, else in the world */
    Vec2 tangent;   /* of the frame at `place` */
    const Shape *shape;
    const Frame *frame;
    ForecastCache *cache;
    Branch branch;          /* for FORECAST_LANELETS */
    const Obstacle *script; /* for FORECAST_KNOWN */
    double start_time;      /* of the observation, on the script's clock */
} Forecast;

static inline bool forecast_is_present(const Forecast *forecast, double time)
{
    return time >= forecast->presence.low && time <= forecast->presence.high;
}

/* For FORECAST_KNOWN: the state at the nearest time at which it is in the scene. */
ObstacleState forecast_known_state(const Forecast *forecast, double time);

static inline double forecast_ramp_speed(const ForecastRamp *ramp, double time)
{
    return time < ramp->duration ? ramp->speed + ramp->accel * time : ramp->final_speed;
}

static inline double forecast_ramp_distance(const ForecastRamp *ramp, double time)
{
    double changing = lesser(time, ramp->duration);
    double speed = forecast_ramp_speed(ramp, time);
    return speed * time + 0.5 * (ramp->speed - speed) * changing;
}

/* The general case of the next two. */
ForecastSample forecast_sample(const Forecast *forecast, double time);

/* How far it has moved in Mission.frame. */
static inline Frenet forecast_shift(const Forecast *forecast, double time)
{
    if (!forecast->is_linear) {
        return forecast_sample(forecast, time).shift;
    }
    double distance = forecast_ramp_distance(&forecast->ramp, time);
    return (Frenet){forecast->per_metre.s * distance,
                    forecast->per_metre.d * distance +
                        forecast->drift * lesser(time, forecast->drift_time)};
}

/* ds/dt. */
static inline double forecast_speed(const Forecast *forecast, double time)
{
    return forecast->is_linear ? forecast->per_metre.s * forecast_ramp_speed(&forecast->ramp, time)
                               : forecast_sample(forecast, time).rate.s;
}

/* The part of its acceleration along its path that goes into ds/dt. */
double forecast_accel(const Forecast *forecast, double time);

/* What the footprint covers at present, widened for any turning against the road. Moved by
 * forecast_shift, it holds the footprint at that time. */
FrenetBounds forecast_bounds(const ObservedObstacle *obstacle);

/* In Mission.frame laid out flat, with x for s and y for d. */
typedef struct {
    Pose pose;
    Vec2 direction; /* of travel; a unit vector */
    double speed, accel, yaw_rate;
} ForecastInFrame;

ForecastInFrame forecast_in_frame(const Forecast *forecast, double time);

typedef struct {
    Pose pose;
    Vec2 velocity;
} ForecastInWorld;

ForecastInWorld forecast_in_world(const Forecast *forecast, double time);

/* The poses of forecast_in_world at `start` + i * `step`, for each i below `count`; but faster. */
void forecast_poses(const Forecast *forecast, double start, double step, size_t count, Pose *poses);

/* Whether it is behind the ego and in line with it, so that keeping the gap is its own job. */
static inline bool is_follower(const ObservedObstacle *obstacle, Frenet ego, const Vehicle *vehicle)
{
    return obstacle->s.high < ego.s &&
           interval_gap(obstacle->d, interval_around(ego.d, 0.5 * vehicle->width)) < 0;
}
