/* From a resolved OpenSCENARIO tree to a scenario document, which lacks only its road's file. */
#pragma once

#include "formats/opendrive/network.h"
#include "formats/openscenario/resolve.h"

/* `network`, `ego_name` and `warnings` may be NULL. The tree belongs to the arena. NULL on failure.
 */
cJSON *openscenario_translate(const XmlNode *root, const OdrNetwork *network, const char *ego_name,
                              Arena *arena, Error *error, Error *warnings);
