#include "prediction/predictor.h"

#include "geometry/turning_motion.h"
#include "prediction/known_future.h"

bool predictor_init(Predictor *predictor, const PredictionSettings *settings,
                    const Mission *mission, SensorNoise noise, Arena *arena)
{
    Forecaster forecaster = forecaster_of(settings, mission);
    size_t obstacles = mission->max_obstacles;
    size_t futures = obstacles * forecaster_most_futures(&forecaster);
    bool filters = sensor_is_noisy(&noise) && settings->filter_time > 0;
    bool caches = forecaster_needs_caches(&forecaster);
    *predictor = (Predictor){
        .forecaster = forecaster,
        .filter_setup = {mission, noise, settings->filter_time},
        .filters = filters ? ARENA_NEW(arena, ObstacleFilter, obstacles) : NULL,
        .obstacles = ARENA_NEW(arena, ObservedObstacle, obstacles),
        .forecasts = ARENA_NEW(arena, Forecast, futures),
        .caches = caches ? ARENA_NEW(arena, ForecastCache, futures) : NULL,
    };
    return predictor->obstacles != NULL && predictor->forecasts != NULL &&
           (!filters || predictor->filters != NULL) && (!caches || predictor->caches != NULL);
}

/* Brings a delayed sighting to the present, at its acceleration and rate of turn until it stands.
 */
static void make_up_for_age(ObservedObstacle *obstacle, const Frame *frame)
{
    bool stops = obstacle->speed + obstacle->accel * obstacle->age < 0;
    double time = stops ? -obstacle->speed / obstacle->accel : obstacle->age;
    Vec2 course = vec_unit(obstacle->velocity, obstacle->pose.facing);
    Vec2 moved = turning_displacement(obstacle->speed, obstacle->accel, obstacle->yaw_rate, time);
    Vec2 turn = vec_from_angle(obstacle->yaw_rate * time);
    obstacle->pose = (Pose){vec_add(obstacle->pose.position, vec_from_frame(moved, course)),
                            vec_from_frame(obstacle->pose.facing, turn)};
    obstacle->speed = stops ? 0 : obstacle->speed + obstacle->accel * time;
    obstacle->velocity = vec_scale(vec_from_frame(course, turn), obstacle->speed);
    obstacle->accel = stops ? 0 : obstacle->accel;
    obstacle->yaw_rate = stops ? 0 : obstacle->yaw_rate;
    obstacle->age = 0;
    observed_obstacle_locate(obstacle, frame, obstacle->place.s);
}

/* Returns how many forecasts it wrote. */
static size_t predict(Predictor *predictor, const Observation *seen, ObservedObstacle *obstacle,
                      Forecast *forecasts)
{
    if (seen->foresight != NULL && foresight_script(seen->foresight, obstacle->index) != NULL) {
        known_future_predict(&predictor->forecaster, seen->foresight, obstacle->place.s, obstacle,
                             forecasts);
        return 1;
    }
    if (obstacle->age > 0) {
        make_up_for_age(obstacle, &predictor->forecaster.mission->frame);
    }
    if (predictor->filters != NULL) {
        obstacle_filter_update(&predictor->filters[obstacle->index], &predictor->filter_setup,
                               seen->time, obstacle);
    }
    return forecaster_predict(&predictor->forecaster, seen->place, obstacle, forecasts);
}

/* Adds those that are known to appear later, and returns the new count. */
static size_t add_expected(Predictor *predictor, const Observation *seen, size_t count)
{
    const Traffic *traffic = seen->foresight->traffic;
    double range = predictor->forecaster.mission->sensor_range;
    for (size_t i = 0; i < traffic->count; i++) {
        if (foresight_expects(seen->foresight, i, seen->ego.pose.position, range)) {
            predictor->obstacles[count++] = (ObservedObstacle){
                .index = i, .shape = &traffic->obstacles[i].shape, .place.s = NAN};
        }
    }
    return count;
}

void predictor_update(Predictor *predictor, Observation *seen)
{
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        predictor->obstacles[i] = seen->obstacles[i];
    }
    if (seen->foresight != NULL) {
        seen->obstacle_count = add_expected(predictor, seen, seen->obstacle_count);
    }
    Forecast *next = predictor->forecasts;
    ForecastCache *cache = predictor->caches;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        ObservedObstacle *obstacle = &predictor->obstacles[i];
        size_t count = predict(predictor, seen, obstacle, next);
        obstacle->forecast = next;
        for (; count > 0; count--, next++) {
            if (cache != NULL && !next->is_linear) {
                cache->count = 0;
                next->cache = cache++;
            }
        }
    }
    seen->obstacles = predictor->obstacles;
}
