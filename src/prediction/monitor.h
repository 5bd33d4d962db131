/* Keeps the forecasts that a plan was made with, to tell when they no longer hold. */
#pragma once

#include "prediction/forecast.h"
#include "world/mission.h"

typedef struct {
    const PredictionSettings *settings;
    struct KeptForecast *kept; /* by ObservedObstacle.index */
    double time;
    size_t round; /* counts the calls of forecast_monitor_keep */
} ForecastMonitor;

/* False when out of memory. `settings` must outlive it. */
bool forecast_monitor_init(ForecastMonitor *monitor, const PredictionSettings *settings,
                           const Mission *mission, Arena *arena);

void forecast_monitor_keep(ForecastMonitor *monitor, const Observation *seen);

/* False once an obstacle has come into view or left the forecast that was kept. */
bool forecast_monitor_holds(const ForecastMonitor *monitor, const Observation *seen);
