#include "prediction/monitor.h"

struct KeptForecast {
    size_t round;      /* the last in which it was in view */
    Forecast forecast; /* its cache and its alternatives have since been reused */
};

bool forecast_monitor_init(ForecastMonitor *monitor, const PredictionSettings *settings,
                           const Mission *mission, Arena *arena)
{
    *monitor = (ForecastMonitor){
        .settings = settings,
        .kept = ARENA_NEW(arena, struct KeptForecast, mission->max_obstacles),
        .round = 1,
    };
    return monitor->kept != NULL;
}

void forecast_monitor_keep(ForecastMonitor *monitor, const Observation *seen)
{
    monitor->time = seen->time;
    monitor->round++;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        monitor->kept[obstacle->index] = (struct KeptForecast){monitor->round, *obstacle->forecast};
    }
}

/* Along and across the road, `time` from now, between a new forecast and one of that `age`. */
static Vec2 deviation(const Forecast *old, const Forecast *fresh, double age, double time)
{
    if (old->is_linear && fresh->is_linear) {
        Frenet was = forecast_shift(old, age + time);
        Frenet is = forecast_shift(fresh, time);
        return (Vec2){fresh->place.s + is.s - old->place.s - was.s,
                      fresh->place.d + is.d - old->place.d - was.d};
    }
    return vec_to_frame(vec_sub(forecast_in_world(fresh, time).pose.position,
                                forecast_in_world(old, age + time).pose.position),
                        fresh->tangent);
}

/* Forecasts are compared some way ahead, so that a change of speed shows early. */
bool forecast_monitor_holds(const ForecastMonitor *monitor, const Observation *seen)
{
    const PredictionSettings *settings = monitor->settings;
    double age = seen->time - monitor->time;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &seen->obstacles[i];
        const struct KeptForecast *kept = &monitor->kept[obstacle->index];
        if (kept->round != monitor->round) {
            return false;
        }
        if (obstacle->forecast->is_known) {
            continue;
        }
        Vec2 off = deviation(&kept->forecast, obstacle->forecast, age, settings->deviation_time);
        double distance = fabs(obstacle->place.s - seen->place.s);
        if (fabs(off.x) > settings->deviation_along + settings->deviation_along_growth * distance ||
            fabs(off.y) >
                settings->deviation_across + settings->deviation_across_growth * distance) {
            return false;
        }
    }
    return true;
}
