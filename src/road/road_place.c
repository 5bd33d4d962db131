#include "road/road_place.h"

#include "road/road.h"

const Param road_place_params[] = {
    PARAM_REAL(RoadPlace, s, UNIT_M, NAN, -1e7, 1e7, CHOSEN,
               "in place of x: distance along the road's reference line"),
    PARAM_REAL(RoadPlace, lane, UNIT_NONE, NAN, 0, ROAD_MAX_LANES - 1, CHOSEN,
               "in place of y: the centre of this lane, from 0 at the right edge"),
    PARAM_REAL(RoadPlace, d, UNIT_M, NAN, -1e4, 1e4, CHOSEN,
               "in place of y: offset to the left of the reference line"),
    PARAM_BOOL(RoadPlace, oncoming, false, CHOSEN,
               "in place of heading: it faces against the reference line"),
    PARAM_END,
};
