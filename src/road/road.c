#include "road/road.h"

#include "geometry/frenet_bounds.h"
#include "road/passes.h"

const Param road_params[] = {
    PARAM_INT(Road, lanes, 2, 1, ROAD_MAX_LANES, CHOSEN, "number of lanes"),
    PARAM_REAL(Road, lane_width, UNIT_M, 3.5, 0.5, 100, CHOSEN, "width of each lane"),
    PARAM_REAL(
        Road, right_edge, UNIT_M, NAN, -1e4, 1e4, CHOSEN,
        "offset of the right edge from the reference line; unset, the road is centred on it"),
    PARAM_REAL(Road, length, UNIT_M, NAN, 1, 1e7, CHOSEN,
               "length that figures draw; the road itself runs on past both ends"),
    PARAM_REAL(Road, friction, UNIT_NONE, 0.85, 0.05, 2, CHOSEN, "tyre-road friction coefficient"),
    PARAM_GROUP(Road, reference_settings, reference_params),
    PARAM_GROUP(Road, map_settings, map_params),
    PARAM_END,
};

bool road_lay_frame(Road *road, Arena *arena)
{
    const ReferenceLine *line = &road->line;
    if (!(line->closed ? frame_round : frame_through)(&road->frame, line->points, line->count,
                                                      arena)) {
        return false;
    }
    road_find_revisits(road);
    return true;
}

size_t road_lane_centers_at(const Road *road, double s, double centers[ROAD_MAX_LANES])
{
    const RoadSection *section = road_section_at(road, s);
    size_t count = road->map == NULL ? (size_t)road->lanes : section ? section->lane_count : 0;
    for (size_t i = 0; i < count; i++) {
        centers[i] = section != NULL ? section->centers[i] : road_lane_center(road, (int)i);
    }
    return count;
}

double road_overhang(const Road *road, const Box *box, double s)
{
    return -interval_inset(frenet_bounds_of_box(&road->frame, box, s).d, road_edges(road));
}

double road_heading_near(const Road *road, Vec2 point)
{
    return vec_angle(
        frame_at(&road->frame, road_locate_start(road, (Pose){.position = point}).s).tangent);
}
