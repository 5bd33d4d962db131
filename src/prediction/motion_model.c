#include "prediction/motion_model.h"

Forecaster forecaster_of(const PredictionSettings *settings, const Mission *mission)
{
    return (Forecaster){settings, mission, tan(settings->crossing_angle)};
}

static const LaneletMap *map_to_follow(const Forecaster *forecaster)
{
    const Road *road = forecaster->mission->road;
    return road != NULL && forecaster->settings->motion_model == MOTION_MODEL_LANES ? road->map
                                                                                    : NULL;
}

size_t forecaster_most_futures(const Forecaster *forecaster)
{
    return map_to_follow(forecaster) != NULL ? MAX_BRANCHES : 1;
}

bool forecaster_needs_caches(const Forecaster *forecaster)
{
    return forecaster->mission->foresight || map_to_follow(forecaster) != NULL ||
           !frame_is_straight(&forecaster->mission->frame);
}

/* An acceleration that lasts `duration` seconds, or until a stop. */
static ForecastRamp ramp_of(double speed, double accel, double duration)
{
    if (accel < 0 && speed <= -accel * duration) {
        return (ForecastRamp){speed, accel, speed / -accel, 0};
    }
    return (ForecastRamp){speed, accel, duration,
                          isinf(duration) ? speed : speed + accel * duration};
}

/* Only a vehicle in the ego's own stream of traffic is trusted to brake to a stop. One that
 * crosses, or comes up in the next lane, may slow and still not give way. */
static ForecastRamp lane_ramp(const Forecaster *forecaster, const ObservedObstacle *obstacle,
                              Frenet ego, const Forecast *forecast)
{
    bool in_stream =
        obstacle->rate.s > 0 && !forecast->crosses &&
        (obstacle->place.s > ego.s || is_follower(obstacle, ego, &forecaster->mission->vehicle));
    bool stops = in_stream && obstacle->accel < 0;
    return ramp_of(obstacle->speed, obstacle->accel,
                   stops ? INFINITY : forecaster->settings->accel_time);
}

/* A drift of `rate` lasts `duration` seconds at most, and ends after `room` metres or at a stop. */
static void set_drift(Forecast *forecast, const PredictionSettings *settings, double rate,
                      double duration, double room)
{
    double steady = fabs(rate) - settings->drift_deadband;
    if (steady <= 0) {
        return;
    }
    if (forecast->ramp.final_speed == 0) {
        /* Braking evenly covers the same ground as half the time at full speed. */
        duration = lesser(duration, 0.5 * forecast->ramp.duration);
    }
    forecast->drift = copysign(steady, rate);
    forecast->drift_time = lesser(duration, room / steady);
}

static double distance_to_next_lane(const Road *road, double d, double rate, double tolerance)
{
    double lanes = (d - road_lane_center(road, 0)) / road->lane_width;
    double next = rate > 0 ? floor(lanes + 1 + tolerance) : ceil(lanes - 1 - tolerance);
    return fabs(next - lanes) * road->lane_width;
}

static void follow_road(const Forecaster *forecaster, const ObservedObstacle *obstacle,
                        Forecast *forecast)
{
    const PredictionSettings *settings = forecaster->settings;
    forecast->path = FORECAST_ROAD;
    forecast->per_metre.d = 0;
    set_drift(forecast, settings, obstacle->rate.d, settings->road_drift_time,
              distance_to_next_lane(forecaster->mission->road, obstacle->place.d, obstacle->rate.d,
                                    settings->lane_center_tolerance));
}

/* Returns how many branches there are; with none, the forecast is left as it was. */
static size_t follow_lanelets(const Forecaster *forecaster, Forecast *forecasts)
{
    const PredictionSettings *settings = forecaster->settings;
    const Road *road = forecaster->mission->road;
    double length = forecast_ramp_distance(&forecasts->ramp, settings->fork_time);
    Branch branches[MAX_BRANCHES];
    size_t count = branches_find(road->map, settings, forecasts->pose, length, branches);
    for (size_t i = count; i-- > 0;) {
        Forecast *forecast = &forecasts[i];
        if (i > 0) {
            *forecast = forecasts[0];
        }
        forecast->path = FORECAST_LANELETS;
        forecast->is_linear = false;
        forecast->branch = branches[i];
        forecast->alternative = i + 1 < count ? forecast + 1 : NULL;
        set_drift(forecast, settings, branches[i].sine * forecast->ramp.speed,
                  settings->lanelet_drift_time, road->lane_width);
    }
    return count;
}

static size_t predict_lanes(const Forecaster *forecaster, Frenet ego,
                            const ObservedObstacle *obstacle, const FramePoint *at,
                            Forecast *forecast)
{
    const Road *road = forecaster->mission->road;
    forecast->ramp = lane_ramp(forecaster, obstacle, ego, forecast);
    forecast->direction = vec_unit(obstacle->velocity, obstacle->pose.facing);
    Vec2 course = vec_to_frame(forecast->direction, at->tangent);
    forecast->per_metre = (Frenet){course.x / frame_scale(at, obstacle->place.d), course.y};
    if (road != NULL && road->map == NULL &&
        fabs(course.y) <= forecaster->crossing_slope * fabs(course.x)) {
        follow_road(forecaster, obstacle, forecast);
        return 1;
    }
    forecast->path = FORECAST_STRAIGHT;
    forecast->is_linear = frame_is_straight(forecast->frame);
    bool reverses = vec_dot(forecast->direction, obstacle->pose.facing) <= 0;
    size_t count =
        map_to_follow(forecaster) != NULL && !reverses ? follow_lanelets(forecaster, forecast) : 0;
    return count > 0 ? count : 1;
}

/* Zhai et al., eq. 8, in the frame: a vehicle that takes a bend does not count as turning. */
static void predict_turn(const ObservedObstacle *obstacle, const FramePoint *at, Forecast *forecast)
{
    Vec2 velocity = {obstacle->rate.s, obstacle->rate.d};
    forecast->path = FORECAST_TURN;
    forecast->ramp = ramp_of(vec_length(velocity), obstacle->accel, INFINITY);
    forecast->direction = vec_unit(velocity, vec_to_frame(obstacle->pose.facing, at->tangent));
    forecast->per_metre = (Frenet){forecast->direction.x, forecast->direction.y};
    forecast->turn_rate = obstacle->yaw_rate - at->curvature * velocity.x;
    forecast->is_linear = forecast->turn_rate == 0;
}

static bool counts_as_standing(const PredictionSettings *settings, const ObservedObstacle *obstacle)
{
    double gain = greater(obstacle->accel, 0) * settings->accel_time;
    return obstacle->speed + gain < settings->standing_speed;
}

static Forecast outline_at(const Forecaster *forecaster, const ObservedObstacle *obstacle,
                           const FramePoint *at)
{
    const PredictionSettings *settings = forecaster->settings;
    Frenet rate = obstacle->rate;
    return (Forecast){
        .crosses = fabs(rate.d) >
                   greater(settings->standing_speed, forecaster->crossing_slope * fabs(rate.s)),
        .advances = rate.s > settings->standing_speed,
        .is_oncoming = rate.s < -settings->standing_speed,
        .presence = {-INFINITY, INFINITY},
        .is_linear = true,
        .path = FORECAST_STILL,
        .place = obstacle->place,
        .pose = obstacle->pose,
        .tangent = at->tangent,
        .shape = obstacle->shape,
        .frame = &forecaster->mission->frame,
    };
}

Forecast forecaster_outline(const Forecaster *forecaster, const ObservedObstacle *obstacle)
{
    FramePoint at = frame_at(&forecaster->mission->frame, obstacle->place.s);
    return outline_at(forecaster, obstacle, &at);
}

size_t forecaster_predict(const Forecaster *forecaster, Frenet ego, ObservedObstacle *obstacle,
                          Forecast *forecasts)
{
    const PredictionSettings *settings = forecaster->settings;
    bool stands = counts_as_standing(settings, obstacle);
    if (stands) {
        obstacle->velocity = (Vec2){0, 0};
        obstacle->rate = (Frenet){0, 0};
        obstacle->speed = obstacle->accel = 0;
    }
    FramePoint at = frame_at(&forecaster->mission->frame, obstacle->place.s);
    *forecasts = outline_at(forecaster, obstacle, &at);
    forecasts->stands = stands;
    if (settings->motion_model == MOTION_MODEL_LANES) {
        return stands ? 1 : predict_lanes(forecaster, ego, obstacle, &at, forecasts);
    }
    if (!stands || obstacle->yaw_rate != 0) {
        predict_turn(obstacle, &at, forecasts);
    }
    return 1;
}
