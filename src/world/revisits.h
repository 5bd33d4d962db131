/* What a sensor shows on a road that passes a place more than once; see road/passes.h. */
#pragma once

#include "world/sensor.h"

/* After sensor_observe, puts each obstacle on the pass where the ego meets it next. */
void sensor_choose_passes(Sensor *sensor, const Observation *seen);
