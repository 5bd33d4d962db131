/* What is valid but most likely not meant. Each slip is a line of Reader.warnings, and a reader
 * without that looks for none. */
#pragma once

#include "formats/reader.h"
#include "world/scenario.h"

/* A start off the road or in an obstacle, and a goal that is not going to be reached. False when
 * out of memory. */
bool slips_of_scenario(const Reader *reader, const Scenario *scenario, double edge_tolerance);
