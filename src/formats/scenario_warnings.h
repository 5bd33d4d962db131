/* Warnings about a scenario that is valid but most likely not what was meant. Each is a line of
 * Reader.warnings; if that is NULL, nothing is checked. */
#pragma once

#include "formats/reader.h"
#include "world/scenario.h"

#define TWIN_NOTE \
    "left out the obstacle '%.60s', which starts exactly as the ego does and is its twin"

/* Warns of a start off the road or in an obstacle, and of a goal that is not going to be reached.
 * False when out of memory. */
bool scenario_warn(const Reader *reader, const Scenario *scenario, double edge_tolerance);
