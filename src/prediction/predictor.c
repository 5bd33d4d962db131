#include "prediction/predictor.h"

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

void predictor_update(Predictor *predictor, Observation *seen)
{
    Forecast *next = predictor->forecasts;
    ForecastCache *cache = predictor->caches;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        ObservedObstacle *obstacle = &predictor->obstacles[i];
        *obstacle = seen->obstacles[i];
        if (predictor->filters != NULL) {
            obstacle_filter_update(&predictor->filters[obstacle->index], &predictor->filter_setup,
                                   seen->time, obstacle);
        }
        obstacle->forecast = next;
        size_t count = forecaster_predict(&predictor->forecaster, seen->place, obstacle, next);
        for (; count > 0; count--, next++) {
            if (cache != NULL && !next->is_linear) {
                cache->count = 0;
                next->cache = cache++;
            }
        }
    }
    seen->obstacles = predictor->obstacles;
}
