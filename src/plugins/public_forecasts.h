/* The prediction that built-in planners share, with its default settings, as the samples that a
 * user's planner gets. The obstacles themselves stay as they were sensed. */
#pragma once

#include <veer/planner.h>

#include "world/mission.h"
#include "world/observation.h"

typedef struct PublicForecasts PublicForecasts;

/* `horizon` and `step` are in s. NULL when out of memory. */
PublicForecasts *public_forecasts_create(const Mission *mission, double horizon, double step,
                                         Arena *arena);

/* Gives forecasts to `bodies`, which are the obstacles of `seen`, until the next call. */
void public_forecasts_update(PublicForecasts *self, const Observation *seen, VeerBody *bodies);
