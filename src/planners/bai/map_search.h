/* The search of one map: to its goal, or as far as a blocked road allows. */
#pragma once

#include "planners/bai/map.h"
#include "planners/bai/settings.h"

/* Adds the field to a map that has been built, and searches it. Unless `whole_field` is set, the
 * field ends where the search must. False if the road is blocked. */
bool bai_search_map(BaiMap *map, GridSearch *search, const BaiSettings *settings,
                    const Observation *seen, bool whole_field, GridPath *path);
