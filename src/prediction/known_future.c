#include "prediction/known_future.h"

#include "world/sensor.h"

/* An obstacle stands if, looked at this often in s, no point of it moves further than this in m. */
static const double standing_step = 0.5;
static const double standing_drift = 0.02;

static bool stays_put(const Foresight *foresight, const Forecast *forecast)
{
    double end = lesser(foresight->horizon, forecast->presence.high);
    for (int i = 1; (i - 1) * standing_step < end; i++) {
        Pose then = forecast_known_state(forecast, i * standing_step).pose;
        if (vec_distance(then.position, forecast->pose.position) +
                forecast->shape->radius * vec_distance(then.facing, forecast->pose.facing) >
            standing_drift) {
            return false;
        }
    }
    return true;
}

static void put_away(ObservedObstacle *obstacle, Forecast *forecast)
{
    obstacle->place.d += FORECAST_AWAY;
    obstacle->d = (Interval){obstacle->d.low + FORECAST_AWAY, obstacle->d.high + FORECAST_AWAY};
    obstacle->pose.position =
        vec_step(obstacle->pose.position, vec_left(forecast->tangent), FORECAST_AWAY);
    forecast->place = obstacle->place;
    forecast->pose = obstacle->pose;
}

void known_future_predict(const Forecaster *forecaster, const Foresight *foresight, double near_s,
                          ObservedObstacle *obstacle, Forecast *forecast)
{
    const Traffic *traffic = foresight->traffic;
    const Obstacle *script = foresight->scripts[obstacle->index];
    ObstacleState state = traffic->states[obstacle->index];
    if (state.absent) {
        state = script_state(script, traffic->time, state.heading);
    }
    observed_obstacle_set(obstacle, &forecaster->mission->frame, &state, near_s);
    *forecast = forecaster_outline(forecaster, obstacle);
    forecast->is_known = true;
    if (obstacle_is_standing(script)) {
        forecast->stands = true;
        return;
    }
    Interval presence = script_presence(script);
    forecast->path = FORECAST_KNOWN;
    forecast->is_linear = false;
    forecast->script = script;
    forecast->start_time = traffic->time;
    forecast->presence = (Interval){presence.low - traffic->time, presence.high - traffic->time};
    forecast->stands = !state.absent && stays_put(foresight, forecast);
    if (state.absent) {
        put_away(obstacle, forecast);
    }
}
