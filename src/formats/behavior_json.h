/* An obstacle's "idm" and "events", from and to JSON. */
#pragma once

#include "formats/reader.h"
#include "road/road.h"
#include "traffic/obstacle.h"

/* `object` is the obstacle's, whose other keys have been read. `road` is NULL on open ground. */
void behavior_read(const Reader *reader, const cJSON *object, const KeyPath *path, const Road *road,
                   Obstacle *obstacle);

/* Adds only what applies to this obstacle. False when out of memory. */
bool behavior_write(cJSON *object, const Obstacle *obstacle);
