/* The values of one <StochasticDistribution>. */
#pragma once

#include "base/random.h"
#include "formats/openscenario/parameters.h"

/* A number that must be there, and may be an expression. */
bool distribution_number(OscScope *scope, const XmlNode *node, const char *name, double *value);

/* The limits of the <Range> in `node`. */
bool distribution_range(OscScope *scope, const XmlNode *node, Interval *range);

/* Adds a number to a list, as text of twelve figures. False when out of memory. */
bool distribution_push(cJSON *list, double value);

/* Adds `count` values to the list. `kind` is the distribution's child, as <NormalDistribution>. */
bool draw_values(OscScope *scope, const XmlNode *kind, OscType type, Random random, size_t count,
                 cJSON *list);
