/* What a learned policy reads and writes: an observation as a vector of fixed length, and a command
 * as shares of the vehicle's limits. docs/python.md has the layout, which must not change. */
#pragma once

#include <veer/veer.h>

#include "plugins/bridge.h"

/* Writes VEER_EGO_FEATURES, and VEER_OBSTACLE_FEATURES for each of `obstacles`. */
void features_write(const Bridge *bridge, const Observation *seen, size_t obstacles,
                    float *features);

/* A share past its limit counts as the limit, and NaN stays NaN. */
VeerCommand action_command(const Mission *mission, double pedal, double turn);
