/* The motion models: from an obstacle's present state to its forecasts. Neither expects it to react
 * to the ego. docs/prediction.md has the rules. */
#pragma once

#include "prediction/forecast.h"
#include "world/mission.h"

typedef struct {
    const PredictionSettings *settings;
    const Mission *mission;
    double crossing_slope; /* the tangent of crossing_angle */
} Forecaster;

Forecaster forecaster_of(const PredictionSettings *settings, const Mission *mission);

/* The most forecasts that one obstacle can get. */
size_t forecaster_most_futures(const Forecaster *forecaster);

/* Whether any can be given in the world and not be linear in Mission.frame, so needs a cache. */
bool forecaster_needs_caches(const Forecaster *forecaster);

/* What the obstacle's present state alone says: a forecast that it stays where it is. */
Forecast forecaster_outline(const Forecaster *forecaster, const ObservedObstacle *obstacle);

/* Writes the obstacle's forecasts, the likeliest first and with no cache yet, and returns how many.
 * One that counts as standing has its speeds set to 0, so that every planner agrees on that. */
size_t forecaster_predict(const Forecaster *forecaster, Frenet ego, ObservedObstacle *obstacle,
                          Forecast *forecasts);
