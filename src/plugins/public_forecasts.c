#include "plugins/public_forecasts.h"

#include "base/text.h"
#include "plugins/fields.h"
#include "prediction/predictor.h"

struct PublicForecasts {
    PredictionSettings settings;
    Predictor predictor;
    double step;
    size_t samples; /* of each forecast */
    VeerForecast *forecasts;
    VeerFutureState *states;
};

/* They are not in the planner's own table, where they would take these names from every planner
 * that has no use for forecasts. */
static ParamText take_params(const OpenSettings *params, PredictionSettings *settings)
{
    ParamList table;
    param_list(prediction_params, &table);
    ParamText fault = {""};
    for (size_t i = 0; i < params->count && fault.text[0] == '\0'; i++) {
        const Param *param = param_find(&table, params->names[i]);
        if (param == NULL) {
            continue;
        }
        double value = params->values[i];
        if ((params->texts[i] == NULL || param_parse(param, params->texts[i], &value)) &&
            param_allows(param, value)) {
            param_store(param, settings, value);
        } else {
            text_append(fault.text, sizeof fault.text,
                        "with send_forecast, %s is the prediction's; expected %s", param->name,
                        param_expectation(param).text);
        }
    }
    return fault;
}

const char *public_forecasts_conflict(const OpenSettings *params)
{
    static _Thread_local ParamText fault;
    fault = take_params(params, &(PredictionSettings){0});
    return fault.text[0] != '\0' ? fault.text : NULL;
}

PublicForecasts *public_forecasts_create(const Mission *mission, const OpenSettings *params,
                                         double horizon, double step, Arena *arena)
{
    PublicForecasts *self = ARENA_NEW(arena, PublicForecasts, 1);
    if (self == NULL) {
        return NULL;
    }
    param_scaled_defaults(prediction_params, mission_scale(mission), &self->settings);
    take_params(params, &self->settings);
    if (!predictor_init(&self->predictor, &self->settings, mission, mission->sensor_noise, arena)) {
        return NULL;
    }
    size_t most = mission->max_obstacles * forecaster_most_futures(&self->predictor.forecaster);
    self->step = step;
    self->samples = 1 + (size_t)ceil(horizon / step - 1e-6);
    self->forecasts = ARENA_NEW(arena, VeerForecast, most);
    self->states = ARENA_NEW(arena, VeerFutureState, most * self->samples);
    return self->forecasts != NULL && self->states != NULL ? self : NULL;
}

/* It ends early where the obstacle is known to leave the scene. */
static VeerForecast sample(const PublicForecasts *self, const Forecast *forecast, Frenet place,
                           VeerFutureState *states)
{
    size_t count = 0;
    for (; count < self->samples && forecast_is_present(forecast, (double)count * self->step);
         count++) {
        double time = (double)count * self->step;
        ForecastInWorld then = forecast_in_world(forecast, time);
        Frenet shift = forecast_shift(forecast, time);
        states[count] = (VeerFutureState){
            .t = time,
            .x = then.pose.position.x,
            .y = then.pose.position.y,
            .heading = vec_angle(then.pose.facing),
            .speed = vec_length(then.velocity),
            .s = place.s + shift.s,
            .d = place.d + shift.d,
        };
        fields_round(future_fields, &states[count]);
    }
    return (VeerForecast){states, count};
}

void public_forecasts_update(PublicForecasts *self, const Observation *seen, VeerBody *bodies)
{
    Observation estimate = *seen;
    predictor_update(&self->predictor, &estimate);
    size_t used = 0;
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        const ObservedObstacle *obstacle = &estimate.obstacles[i];
        bodies[i].forecasts = &self->forecasts[used];
        for (const Forecast *one = obstacle->forecast; one != NULL; one = one->alternative) {
            self->forecasts[used] =
                sample(self, one, obstacle->place, &self->states[used * self->samples]);
            bodies[i].forecast_count++;
            used++;
        }
    }
}
