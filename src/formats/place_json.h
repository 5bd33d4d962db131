/* Where the ego or an obstacle starts, when that is given by the road: from and to JSON. */
#pragma once

#include "formats/reader.h"
#include "road/road.h"
#include "road/road_place.h"

/* The fields of a start that has been read from its table. */
typedef struct {
    RoadPlace *place;
    double *x, *y, *heading;
    bool is_ego; /* whose x and y are 0 unless given, and from whose start a route is found */
} StartFields;

/* Sets x, y and heading from the road's keys, if `object` has any. Of two keys that contradict each
 * other, one from the command line wins. `road` may be NULL. */
void place_resolve(const Reader *reader, const cJSON *object, const KeyPath *path, const Road *road,
                   StartFields start);

/* Takes out of a written start the keys that follow from its others. */
void place_trim(cJSON *object, const RoadPlace *place);
