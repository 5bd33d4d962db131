/* With sim.foresight: the forecast of an obstacle whose future is known. */
#pragma once

#include "prediction/motion_model.h"
#include "traffic/foresight.h"

/* Replaces `obstacle`, whose index and shape are set, by its true state, and writes its one
 * forecast. `near_s` is as for frame_locate. One that has yet to appear is put FORECAST_AWAY. */
void known_future_predict(const Forecaster *forecaster, const Foresight *foresight, double near_s,
                          ObservedObstacle *obstacle, Forecast *forecast);
