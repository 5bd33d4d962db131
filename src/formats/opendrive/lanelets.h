/* An OpenDRIVE network as lanelets. Each lane of the roadway has one for each lane section, called
 * ROAD/SECTION/LANE with sections counted from 0. Where a speed limit changes within a section, the
 * further ones are ROAD/SECTION.1/LANE and so on. Pavements, kerbs, borders and medians have none,
 * so they are off the road. */
#pragma once

#include "base/error.h"
#include "formats/opendrive/network.h"

/* m by which a lanelet's bound may leave the edge of its lane. */
#define ODR_TOLERANCE 0.01

enum {
    ODR_MAX_POINTS = 2000000 /* of all lanes' edges */
};

/* Sets the network's map, whose lanelets are in order of id, and each section's cuts. */
bool odr_build_lanelets(OdrNetwork *network, Arena *arena, Error *error);

/* The lanelet of a lane that holds s, or the nearest. NULL if it has none. */
const Lanelet *odr_lanelet(const OdrNetwork *network, const OdrLane *lane, double s);
