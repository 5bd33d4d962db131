/* The prediction that built-in planners share, as the samples that a
 * user's planner gets. The obstacles themselves stay as they were sensed. */
#pragma once

#include <veer/planner.h>

#include "world/mission.h"
#include "world/observation.h"
#include "world/part.h"

typedef struct PublicForecasts PublicForecasts;

/* What is wrong with those of a planner's parameters that are the prediction's; NULL if nothing is.
 * It lasts until the thread's next call. */
const char *public_forecasts_conflict(const OpenSettings *params);

/* `horizon` and `step` are in s. Those of `params` that are the prediction's replace its defaults.
 * NULL when out of memory. */
PublicForecasts *public_forecasts_create(const Mission *mission, const OpenSettings *params,
                                         double horizon, double step, Arena *arena);

/* Gives forecasts to `bodies`, which are the obstacles of `seen`, until the next call. */
void public_forecasts_update(PublicForecasts *self, const Observation *seen, VeerBody *bodies);
