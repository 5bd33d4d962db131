/* Ways through an OpenDRIVE network, lane by lane. */
#pragma once

#include "formats/openscenario/translation.h"

/* Adds the shortest way between two places, which must have their lanes. Reports at `node` if there
 * is none. */
bool osc_route_extend(Translation *translation, const XmlNode *node, const OscPlace *from,
                      const OscPlace *to, OscRoute *route);

/* A point on its way along a lane. */
typedef struct {
    const OdrLane *lane;
    double s;
    double sign; /* +1 if the road's s runs as it did at the start, else -1 */
} OscWalk;

/* Moves by a distance towards what was greater s at the start, along the reference line or the
 * lane's middle, onto the roads that join; at a fork the straightest way. Past a dead end it goes
 * straight. */
void osc_walk(const OdrNetwork *network, OscWalk *walk, double distance, bool along_lane);
