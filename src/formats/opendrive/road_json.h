/* The `opendrive` key of a scenario's road. */
#pragma once

#include "formats/reader.h"
#include "road/road.h"

/* Gives the road the map of the file that `object` names, and that file's friction unless `object`
 * has its own. */
void opendrive_road_read(const Reader *reader, const cJSON *object, const KeyPath *path,
                         Road *road);
