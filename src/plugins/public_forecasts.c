#include "plugins/public_forecasts.h"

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

PublicForecasts *public_forecasts_create(const Mission *mission, double horizon, double step,
                                         Arena *arena)
{
    PublicForecasts *self = ARENA_NEW(arena, PublicForecasts, 1);
    if (self == NULL) {
        return NULL;
    }
    param_defaults(prediction_params, &self->settings);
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
