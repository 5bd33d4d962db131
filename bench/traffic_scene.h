/* Scenes of IDM drivers on three straight lanes, from the same list of cars that SUMO is given. */
#pragma once

#include "sumo.h"

/* Writes a scenario in which cars[ego] is the ego, and returns its path. */
const char *traffic_scene(const Car *cars, size_t count, size_t ego, double duration,
                          bool lane_changes, Arena *arena);
