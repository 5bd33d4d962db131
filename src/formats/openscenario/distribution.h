/* A <ParameterValueDistribution> as lists of values (ASAM OpenSCENARIO XML 1.3, section 9.3).
 *
 * It is a list of factors, and its cases are all their combinations. A factor is an object with a
 * list of texts for each of its keys, and these lists move together:
 *
 *     [{"parameters.speed": ["10", "20"]}, {"parameters.a": ["1", "2"], "parameters.b": ["x",
 * "y"]}]
 *
 * A stochastic distribution is one factor, drawn from its randomSeed. */
#pragma once

#include "formats/openscenario/resolve.h"

enum {
    DISTRIBUTION_MAX_VALUES = 200000 /* in all its lists */
};

/* `node` stands in the reader's source, and `scenario` is the file that it names. The tree belongs
 * to the reader's arena. NULL on failure. */
const cJSON *distribution_read(const Reader *reader, const XmlNode *node, const OscFile *scenario);

double distribution_cases(const cJSON *factors);
