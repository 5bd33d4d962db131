#include "planners/frenet/drivable_area.h"

enum {
    HALVINGS = 3, /* of the last step, to place the edge */
    MAX_FIXES = 8
};

static bool is_drivable(const FrenetEdgeSettings *settings, const LaneletMap *map,
                        const FramePoint *at, double d)
{
    LaneletProjection fixes[MAX_FIXES];
    size_t count = lanelet_map_find(map, vec_step(at->position, vec_left(at->tangent), d),
                                    settings->map_seam_width, fixes, MAX_FIXES);
    for (size_t i = 0; i < count; i++) {
        if (!fixes[i].lanelet->closed) {
            return at->curvature * d < settings->map_bend_radius_share;
        }
    }
    return false;
}

/* Moves an edge outward while the ground is drivable. The sign of `step` gives the side. */
static double widened(const FrenetEdgeSettings *settings, const LaneletMap *map,
                      const FramePoint *at, double edge, double step)
{
    for (int i = 0; i < settings->map_widening_steps && is_drivable(settings, map, at, edge + step);
         i++) {
        edge += step;
    }
    for (int i = 0; i < HALVINGS; i++) {
        step /= 2;
        edge += is_drivable(settings, map, at, edge + step) ? step : 0;
    }
    return edge;
}

bool drivable_area_init(DrivableArea *area, const FrenetEdgeSettings *settings, const Road *road,
                        Arena *arena)
{
    double trim = settings->map_end_trim;
    *area =
        (DrivableArea){.road = road, .whole = {road->mapped.low + trim, road->mapped.high - trim}};
    if (road->map == NULL) {
        return true;
    }
    area->drivable = ARENA_NEW(arena, Interval, road->section_count + 1);
    for (size_t i = 0; area->drivable != NULL && i < road->section_count; i++) {
        FramePoint at = frame_at(&road->frame, (double)i * road->section_spacing);
        Interval paved = road->sections[i].edges.paved;
        area->drivable[i] =
            (Interval){widened(settings, road->map, &at, paved.low, -settings->map_widening_step),
                       widened(settings, road->map, &at, paved.high, settings->map_widening_step)};
    }
    return area->drivable != NULL;
}

RoadEdges drivable_area_edges_at(const DrivableArea *area, double s)
{
    const Road *road = area->road;
    const RoadSection *section = road_section_at(road, clamp(s, area->whole.low, area->whole.high));
    if (section == NULL) {
        return road_edges_at(road, s);
    }
    return (RoadEdges){section->edges.own, area->drivable[section - road->sections]};
}
