/* A predictor with one obstacle in view, and the ego at the origin. */
#pragma once

#include "prediction/predictor.h"
#include "support/check.h"

typedef struct {
    Arena arena;
    Road road;
    Mission mission;
    PredictionSettings settings;
    SensorNoise noise;
    Predictor predictor;
    Shape shape;
    ObservedObstacle sensed;
    Observation seen;
} PredictionFixture;

/* Three lanes of 3.5 m along the x axis, centred on d = 0, 3.5 and 7. The fields may be changed
 * before fixture_start. */
static inline void fixture_init(PredictionFixture *fixture)
{
    *fixture = (PredictionFixture){
        .road = {.lanes = 3,
                 .lane_width = 3.5,
                 .right_edge = -1.75,
                 .frame = frame_straight((Vec2){0, 0}, (Vec2){1, 0})},
        .mission = {.road = &fixture->road,
                    .vehicle = {.length = 4.5, .width = 1.8},
                    .plan_period = 0.1,
                    .max_obstacles = 1},
        .shape = shape_box(4.5, 1.8),
    };
    param_defaults(prediction_params, &fixture->settings);
}

static inline Vec2 on_circle(double radius, double s)
{
    return (Vec2){radius * sin(s / radius), radius * (1 - cos(s / radius))};
}

/* Makes the road 500 m of a circle that bends left. */
static inline void fixture_bend(PredictionFixture *fixture, double radius)
{
    Vec2 points[101];
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        points[i] = on_circle(radius, 5.0 * (double)i);
    }
    cr_assert(frame_through(&fixture->road.frame, points, COUNT_OF(points), &fixture->arena));
}

static inline void fixture_start(PredictionFixture *fixture)
{
    fixture->mission.frame = fixture->road.frame;
    cr_assert(predictor_init(&fixture->predictor, &fixture->settings, &fixture->mission,
                             fixture->noise, &fixture->arena));
}

typedef struct {
    double time;
    Vec2 position;
    double heading, speed, accel, yaw_rate;
} SensedMotion;

/* The predictor's estimate of an obstacle that is sensed so. */
static inline const ObservedObstacle *fixture_see(PredictionFixture *fixture, SensedMotion motion)
{
    Vec2 facing = vec_from_angle(motion.heading);
    fixture->sensed = (ObservedObstacle){.shape = &fixture->shape,
                                         .pose = {motion.position, facing},
                                         .velocity = vec_scale(facing, motion.speed),
                                         .speed = fabs(motion.speed),
                                         .accel = motion.speed < 0 ? -motion.accel : motion.accel,
                                         .yaw_rate = motion.yaw_rate};
    observed_obstacle_locate(&fixture->sensed, &fixture->mission.frame, NAN);
    fixture->seen =
        (Observation){.time = motion.time, .obstacles = &fixture->sensed, .obstacle_count = 1};
    predictor_update(&fixture->predictor, &fixture->seen);
    return fixture->seen.obstacles;
}

static inline const Forecast *fixture_forecast(PredictionFixture *fixture, SensedMotion motion)
{
    return fixture_see(fixture, motion)->forecast;
}

static inline Vec2 position_at(const Forecast *forecast, double time)
{
    return forecast_in_world(forecast, time).pose.position;
}
