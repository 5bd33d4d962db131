/* From a resolved OpenSCENARIO tree to a scenario document, which lacks only its road's file. */
#pragma once

#include "formats/opendrive/network.h"
#include "formats/openscenario/resolve.h"

/* Setting this key names the entity that veer drives. */
#define EGO_KEY "openscenario.ego"

/* Setting this one says whose left and right a <RoutePosition> means: "road" or "route". */
#define ROUTE_SIDES_KEY "openscenario.route_sides"

/* The values of those keys; NULL where one is not set. */
typedef struct {
    const char *ego, *route_sides;
} OscChoices;

/* `network` and `warnings` may be NULL. The tree belongs to the arena. NULL on failure. */
cJSON *openscenario_translate(const XmlNode *root, const OdrNetwork *network, OscChoices choices,
                              Arena *arena, Error *error, Error *warnings);
