/* How an obstacle conducts itself on the road, from and to JSON: its "idm" and its "events". */
#pragma once

#include "formats/reader.h"
#include "road/road.h"
#include "traffic/obstacle.h"

/* `object` is the obstacle's, whose other keys have been read. `road` is NULL on open ground. */
void conduct_read(const Reader *reader, const cJSON *object, const KeyPath *path, const Road *road,
                  Obstacle *obstacle);

/* Adds only what applies to this obstacle. False when out of memory. */
bool conduct_write(cJSON *object, const Obstacle *obstacle);
