#include "prediction/forecast.h"

#include "geometry/turning_motion.h"
#include "traffic/foresight.h"

static const double sample_step = 0.2; /* s between the samples of a ForecastCache */

ObstacleState forecast_known_state(const Forecast *forecast, double time)
{
    return script_state(forecast->script, forecast->start_time + time,
                        vec_angle(forecast->pose.facing));
}

static double accel_at(const Forecast *forecast, double time)
{
    if (forecast->path == FORECAST_KNOWN) {
        ObstacleState then = forecast_known_state(forecast, time);
        return then.speed < 0 ? -then.accel : then.accel;
    }
    return time < forecast->ramp.duration ? forecast->ramp.accel : 0;
}

static Vec2 facing_in_frame(const Forecast *forecast)
{
    return vec_to_frame(forecast->pose.facing, forecast->tangent);
}

/* Braking to a stop also ends the turn. */
static ForecastInFrame turn_in_frame(const Forecast *forecast, double time)
{
    const ForecastRamp *ramp = &forecast->ramp;
    double moving = lesser(time, ramp->duration);
    double rate = forecast->turn_rate;
    Vec2 moved = vec_from_frame(turning_displacement(ramp->speed, ramp->accel, rate, moving),
                                forecast->direction);
    Vec2 turn = vec_from_angle(rate * moving);
    return (ForecastInFrame){
        .pose = {{forecast->place.s + moved.x, forecast->place.d + moved.y},
                 vec_from_frame(turn, facing_in_frame(forecast))},
        .direction = vec_from_frame(turn, forecast->direction),
        .speed = forecast_ramp_speed(ramp, time),
        .accel = accel_at(forecast, time),
        .yaw_rate = time < ramp->duration ? rate : 0,
    };
}

/* A box that has ended its drift points along the road again. */
static Vec2 facing_along_road(const Forecast *forecast, double time)
{
    Vec2 facing = facing_in_frame(forecast);
    bool straightens = forecast->path == FORECAST_ROAD && forecast->shape->kind == SHAPE_BOX &&
                       forecast->drift != 0 && time > forecast->drift_time &&
                       fabs(facing.x) > fabs(facing.y);
    return straightens ? (Vec2){copysign(1, facing.x), 0} : facing;
}

static Frenet linear_rate(const Forecast *forecast, double time)
{
    double speed = forecast_ramp_speed(&forecast->ramp, time);
    double drift = time < forecast->drift_time ? forecast->drift : 0;
    return (Frenet){forecast->per_metre.s * speed, forecast->per_metre.d * speed + drift};
}

static ForecastInWorld from_frame(const Frame *frame, Pose pose, Vec2 velocity)
{
    FramePoint at = frame_at(frame, pose.position.x);
    velocity.x *= frame_scale(&at, pose.position.y);
    return (ForecastInWorld){{vec_step(at.position, vec_left(at.tangent), pose.position.y),
                              vec_from_frame(pose.facing, at.tangent)},
                             vec_from_frame(velocity, at.tangent)};
}

static ForecastInWorld along_road(const Forecast *forecast, double time)
{
    Frenet shift = forecast_shift(forecast, time);
    Frenet rate = linear_rate(forecast, time);
    Pose pose = {{forecast->place.s + shift.s, forecast->place.d + shift.d},
                 facing_along_road(forecast, time)};
    return from_frame(forecast->frame, pose, (Vec2){rate.s, rate.d});
}

static ForecastInWorld along_turn(const Forecast *forecast, double time)
{
    ForecastInFrame then = turn_in_frame(forecast, time);
    return from_frame(forecast->frame, then.pose, vec_scale(then.direction, then.speed));
}

static ForecastInWorld straight_on(const Forecast *forecast, double time)
{
    double distance = forecast_ramp_distance(&forecast->ramp, time);
    return (ForecastInWorld){
        {vec_step(forecast->pose.position, forecast->direction, distance), forecast->pose.facing},
        vec_scale(forecast->direction, forecast_ramp_speed(&forecast->ramp, time))};
}

/* It takes up the lane's heading within its own length. */
static ForecastInWorld along_lanelets(const Forecast *forecast, double time)
{
    double distance = forecast_ramp_distance(&forecast->ramp, time);
    Pose lane = branch_pose_at(&forecast->branch, distance);
    double d = forecast->branch.d + forecast->drift * lesser(time, forecast->drift_time);
    double settled = clamp(distance / forecast->shape->length, 0, 1);
    Vec2 facing = vec_unit(vec_lerp(forecast->pose.facing, lane.facing, settled), lane.facing);
    return (ForecastInWorld){{vec_step(lane.position, vec_left(lane.facing), d), facing},
                             vec_scale(facing, forecast_ramp_speed(&forecast->ramp, time))};
}

static ForecastInWorld as_known(const Forecast *forecast, double time)
{
    ObstacleState then = forecast_known_state(forecast, time);
    return (ForecastInWorld){then.pose, then.velocity};
}

/* As if it were always in the scene. */
static ForecastInWorld on_path(const Forecast *forecast, double time)
{
    switch (forecast->path) {
    case FORECAST_KNOWN:
        return as_known(forecast, time);
    case FORECAST_ROAD:
        return along_road(forecast, time);
    case FORECAST_STRAIGHT:
        return straight_on(forecast, time);
    case FORECAST_LANELETS:
        return along_lanelets(forecast, time);
    case FORECAST_TURN:
        return along_turn(forecast, time);
    case FORECAST_STILL:
        break;
    }
    return (ForecastInWorld){forecast->pose, {0, 0}};
}

ForecastInWorld forecast_in_world(const Forecast *forecast, double time)
{
    ForecastInWorld then = on_path(forecast, time);
    if (forecast->path == FORECAST_KNOWN && !forecast_is_present(forecast, time)) {
        then.pose.position =
            vec_step(then.pose.position, vec_left(forecast->tangent), FORECAST_AWAY);
    }
    return then;
}

/* For FORECAST_ROAD. The heading against the road changes only where a drift ends. */
static void poses_along_bend(const Forecast *forecast, double start, double step, size_t count,
                             Pose *restrict poses)
{
    enum {
        BATCH = 32
    };
    Vec2 drifting = facing_in_frame(forecast);
    Vec2 settled = facing_along_road(forecast, INFINITY);
    for (size_t first = 0; first < count; first += BATCH) {
        size_t size = count - first < BATCH ? count - first : BATCH;
        double times[BATCH];
        double s[BATCH];
        double d[BATCH];
        FramePoint road[BATCH];
        for (size_t i = 0; i < size; i++) {
            times[i] = (double)(first + i) * step + start;
            Frenet shift = forecast_shift(forecast, times[i]);
            s[i] = forecast->place.s + shift.s;
            d[i] = forecast->place.d + shift.d;
        }
        frame_at_each(forecast->frame, s, size, road);
        for (size_t i = 0; i < size; i++) {
            Vec2 facing = times[i] > forecast->drift_time ? settled : drifting;
            poses[first + i] = (Pose){vec_step(road[i].position, vec_left(road[i].tangent), d[i]),
                                      vec_from_frame(facing, road[i].tangent)};
        }
    }
}

void forecast_poses(const Forecast *forecast, double start, double step, size_t count,
                    Pose *restrict poses)
{
    if (forecast->path != FORECAST_ROAD) {
        for (size_t i = 0; i < count; i++) {
            poses[i] = forecast_in_world(forecast, (double)i * step + start).pose;
        }
        return;
    }
    if (!frame_is_straight(forecast->frame)) {
        poses_along_bend(forecast, start, step, count, poses);
        return;
    }
    Vec2 origin = forecast->frame->origin;
    Vec2 along = forecast->frame->direction;
    Vec2 drifting = vec_from_frame(facing_in_frame(forecast), along);
    Vec2 settled = vec_from_frame(facing_along_road(forecast, INFINITY), along);
    for (size_t i = 0; i < count; i++) {
        double time = (double)i * step + start;
        Frenet shift = forecast_shift(forecast, time);
        Vec2 foot = vec_step(origin, along, forecast->place.s + shift.s);
        poses[i] = (Pose){vec_step(foot, vec_left(along), forecast->place.d + shift.d),
                          time > forecast->drift_time ? settled : drifting};
    }
}

/* Each projection starts from the one before, which keeps it on one branch of a hairpin. */
static void fill_cache(const Forecast *forecast, size_t count)
{
    ForecastCache *cache = forecast->cache;
    for (size_t i = cache->count; i < count; cache->count = ++i) {
        ForecastInWorld then = on_path(forecast, (double)i * sample_step);
        Frenet place = forecast->place;
        if (i == 0) {
            place.d -= forecast_is_present(forecast, 0) ? 0 : FORECAST_AWAY;
        } else {
            const ForecastSample *last = &cache->samples[i - 1];
            place = frame_locate(forecast->frame, then.pose.position,
                                 place.s + last->shift.s + last->rate.s * sample_step);
        }
        FramePoint at = frame_at(forecast->frame, place.s);
        Vec2 velocity = vec_to_frame(then.velocity, at.tangent);
        cache->samples[i] =
            (ForecastSample){{place.s - forecast->place.s, place.d - forecast->place.d},
                             {velocity.x / frame_scale(&at, place.d), velocity.y}};
    }
}

static Frenet frenet_lerp(Frenet a, Frenet b, double share)
{
    return (Frenet){lerp(a.s, b.s, share), lerp(a.d, b.d, share)};
}

/* Outside the samples it goes on evenly. */
static ForecastSample cached_sample(const Forecast *forecast, double time)
{
    double position = time * (1 / sample_step);
    size_t index = (size_t)clamp(position, 0, FORECAST_SAMPLES - 2);
    if (forecast->cache->count < index + 2) {
        fill_cache(forecast, index + 2);
    }
    const ForecastSample *a = &forecast->cache->samples[index];
    double share = position - (double)index;
    Frenet shift = frenet_lerp(a->shift, a[1].shift, share);
    shift.d += forecast_is_present(forecast, time) ? 0 : FORECAST_AWAY;
    return (ForecastSample){shift, frenet_lerp(a->rate, a[1].rate, clamp(share, 0, 1))};
}

ForecastSample forecast_sample(const Forecast *forecast, double time)
{
    if (forecast->path != FORECAST_TURN) {
        return cached_sample(forecast, time);
    }
    ForecastInFrame then = turn_in_frame(forecast, time);
    return (ForecastSample){
        {then.pose.position.x - forecast->place.s, then.pose.position.y - forecast->place.d},
        {then.speed * then.direction.x, then.speed * then.direction.y}};
}

double forecast_accel(const Forecast *forecast, double time)
{
    double speed = forecast->path == FORECAST_KNOWN ? vec_length(as_known(forecast, time).velocity)
                                                    : forecast_ramp_speed(&forecast->ramp, time);
    double along = speed > 0 ? forecast_speed(forecast, time) / speed : forecast->per_metre.s;
    return along * accel_at(forecast, time);
}

FrenetBounds forecast_bounds(const ObservedObstacle *obstacle)
{
    if (obstacle->forecast->is_linear) {
        return (FrenetBounds){obstacle->s, obstacle->d};
    }
    Interval s = interval_around(obstacle->place.s, obstacle->shape->radius);
    return (FrenetBounds){interval_with(interval_with(s, obstacle->s.low), obstacle->s.high),
                          interval_around(obstacle->place.d, obstacle->shape->radius)};
}

ForecastInFrame forecast_in_frame(const Forecast *forecast, double time)
{
    if (forecast->path == FORECAST_TURN && !forecast->is_linear) {
        return turn_in_frame(forecast, time);
    }
    ForecastSample then = forecast->is_linear ? (ForecastSample){forecast_shift(forecast, time),
                                                                 linear_rate(forecast, time)}
                                              : cached_sample(forecast, time);
    Vec2 place = {forecast->place.s + then.shift.s, forecast->place.d + then.shift.d};
    Vec2 facing = forecast->is_linear ? facing_along_road(forecast, time)
                                      : vec_to_frame(forecast_in_world(forecast, time).pose.facing,
                                                     frame_at(forecast->frame, place.x).tangent);
    Vec2 velocity = {then.rate.s, then.rate.d};
    double speed = vec_length(velocity);
    Vec2 direction = speed > 0 ? vec_scale(velocity, 1 / speed) : facing;
    return (ForecastInFrame){{place, facing}, direction, speed, accel_at(forecast, time), 0};
}
