/* The stage between the sensor and the planner: it turns what is sensed into one estimate of each
 * obstacle, with its forecasts. The loop runs it for every planner that has PredictionSettings.
 *
 * Planners learn of obstacles only from the observation that it hands on. So whatever is added to
 * that here, an obstacle out of sight or a future from another source, reaches all of them. */
#pragma once

#include "prediction/filter.h"
#include "prediction/motion_model.h"

typedef struct {
    Forecaster forecaster;
    FilterSetup filter_setup;
    ObstacleFilter *filters; /* by ObservedObstacle.index; NULL if there is nothing to filter */
    ObservedObstacle *obstacles;
    Forecast *forecasts;
    ForecastCache *caches; /* one for each forecast; NULL if none needs one */
} Predictor;

/* False when out of memory. `settings` and `mission` must outlive it. */
bool predictor_init(Predictor *predictor, const PredictionSettings *settings,
                    const Mission *mission, SensorNoise noise, Arena *arena);

/* Replaces the obstacles of `seen` by the predictor's own, which are valid until the next call.
 * Called every Mission.plan_period; it allocates nothing. */
void predictor_update(Predictor *predictor, Observation *seen);
