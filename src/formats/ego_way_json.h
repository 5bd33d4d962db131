/* The ego's `route` and `path`, which lead it through a lanelet map without being a goal. */
#pragma once

#include "formats/reader.h"
#include "world/scenario.h"

/* From the ego's object. `road` may be NULL. */
void ego_way_read(const Reader *reader, const cJSON *object, const Road *road, EgoStart *ego);

/* The goal's disc, or else one around the end of the ego's path or route; its radius is NAN if
 * there is neither. */
GoalArea ego_way_destination(const Scenario *scenario);

/* Once the road is laid to that destination: reports a point that it misses. */
void ego_way_check(const Reader *reader, const Road *road, const EgoStart *ego);
