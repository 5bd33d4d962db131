#include "planners/spacetime/corridor.h"

/* The resolution at which a map is measured, in m. */
static const double spacing = 0.25;
static const double probe_step = 0.12;
static const double seam_reach = 0.04;  /* a point this near to a lanelet may be in a seam */
static const double beyond_lanes = 2.5; /* how far past the parallel lanes the ground is probed */
static const double kept_behind = 10;

/* An edge that jumps is made a ramp on the road's side, which gives the optimiser a gradient. */
static const double steepest_edge = 2;

enum {
    BISECTIONS = 4,
    FINER_PROBES = 4 /* between two sections, where an edge jumps */
};

static bool is_paved(const LaneletMap *map, const FramePoint *at, double d, double reach)
{
    Vec2 point = vec_step(at->position, vec_left(at->tangent), d);
    return lanelet_map_gap(map, point, 2 * seam_reach) <= reach;
}

/* How far the lanelets reach without a break to the left (`side` +1) or the right, up to `most`. */
static double paved_reach(const LaneletMap *map, const FramePoint *at, double side, double most)
{
    double reach = 0;
    while (reach < most && is_paved(map, at, side * (reach + probe_step), seam_reach)) {
        reach += probe_step;
    }
    Interval edge = {reach - seam_reach, reach + probe_step};
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = interval_middle(edge);
        *(is_paved(map, at, side * middle, 0) ? &edge.low : &edge.high) = middle;
    }
    return edge.low;
}

static Interval measure_edges(const Road *road, double s)
{
    FramePoint at = frame_at(&road->frame, s);
    Interval lanes = road_edges_at(road, s).paved;
    if (!is_paved(road->map, &at, 0, seam_reach)) {
        return lanes;
    }
    return (Interval){-paved_reach(road->map, &at, -1, beyond_lanes - lanes.low),
                      paved_reach(road->map, &at, 1, beyond_lanes + lanes.high)};
}

static void narrow_towards(Interval *edges, Interval neighbor)
{
    edges->low = greater(edges->low, neighbor.low - steepest_edge * spacing);
    edges->high = lesser(edges->high, neighbor.high + steepest_edge * spacing);
}

/* The tip of an island may lie between two sections. It then narrows both. */
static void find_tips(const Road *road, double s, Interval measured[2], CorridorSection *pair)
{
    double jump =
        greater(fabs(measured[1].low - measured[0].low), fabs(measured[1].high - measured[0].high));
    for (int i = 1; jump > spacing && i < FINER_PROBES; i++) {
        Interval between = measure_edges(road, s + spacing * i / FINER_PROBES);
        for (int k = 0; k < 2; k++) {
            pair[k].d = (Interval){greater(pair[k].d.low, between.low),
                                   lesser(pair[k].d.high, between.high)};
        }
    }
}

static void measure_sections(Corridor *corridor)
{
    CorridorSection *sections = corridor->sections;
    Interval measured[2] = {{0, 0}, {0, 0}};
    for (size_t i = 0; i < corridor->count; i++) {
        double s = corridor->first_s + (double)i * spacing;
        measured[0] = measured[1];
        sections[i].d = measured[1] = measure_edges(corridor->road, s);
        if (i > 0) {
            find_tips(corridor->road, s - spacing, measured, &sections[i - 1]);
            narrow_towards(&sections[i].d, sections[i - 1].d);
        }
    }
    for (size_t i = corridor->count; i-- > 0;) {
        if (i + 1 < corridor->count) {
            narrow_towards(&sections[i].d, sections[i + 1].d);
        }
        double s = corridor->first_s + (double)i * spacing;
        sections[i].right = frame_to_world(corridor->frame, (Frenet){s, sections[i].d.low});
        sections[i].left = frame_to_world(corridor->frame, (Frenet){s, sections[i].d.high});
    }
}

bool corridor_init(Corridor *corridor, const Mission *mission, Arena *arena)
{
    const Road *road = mission->road;
    *corridor = (Corridor){.road = road, .frame = &mission->frame};
    for (size_t i = 0; !frame_is_straight(corridor->frame) && i < corridor->frame->count; i++) {
        corridor->sharpest_bend =
            greater(corridor->sharpest_bend, fabs(corridor->frame->samples[i].curvature));
    }
    if (road->map == NULL) {
        return true;
    }
    /* A lanelet may end askew, so the last stretch says nothing of the sides. */
    double start_s = frame_locate(&mission->frame, mission->start.pose.position, NAN).s;
    double first = greater(start_s - kept_behind, lesser(start_s, 1));
    double last = lesser(road_extent(road).high - 1,
                         start_s + mission->vehicle.max_speed * (mission->duration + 1));
    corridor->first_s = first;
    corridor->count = 2 + (size_t)greater((last - first) / spacing - 1, 0);
    corridor->sections = ARENA_NEW(arena, CorridorSection, corridor->count);
    if (corridor->sections == NULL) {
        return false;
    }
    measure_sections(corridor);
    return true;
}

CorridorEdges corridor_edges(const Corridor *corridor, double s)
{
    if (corridor->sections == NULL) {
        return (CorridorEdges){.d = road_edges(corridor->road)};
    }
    double position = clamp((s - corridor->first_s) / spacing, 0, (double)corridor->count - 1.001);
    Interval a = corridor->sections[(int)position].d;
    Interval b = corridor->sections[(int)position + 1].d;
    double share = position - (int)position;
    return (CorridorEdges){{lerp(a.low, b.low, share), lerp(a.high, b.high, share)},
                           {(b.low - a.low) / spacing, (b.high - a.high) / spacing}};
}

const CorridorSection *corridor_sections(const Corridor *corridor, Interval s, size_t *count)
{
    size_t first = (size_t)clamp((s.low - corridor->first_s) / spacing, 0, (double)corridor->count);
    size_t end = (size_t)clamp((s.high - corridor->first_s) / spacing + 1, (double)first,
                               (double)corridor->count);
    *count = end - first;
    return *count > 0 ? corridor->sections + first : NULL;
}

double corridor_lane_near(const Corridor *corridor, Frenet place)
{
    const Road *road = corridor->road;
    if (road->map == NULL) {
        return road_lane_center(road, road_lane_at(road, place.d));
    }
    const RoadSection *section = road_section_at(road, place.s);
    double nearest = 0;
    for (size_t i = 0; section != NULL && i < section->lane_count; i++) {
        double center = section->centers[i];
        bool is_other = fabs(center) > road->map_settings.min_lane_width;
        if (is_other && fabs(center - place.d) < fabs(nearest - place.d)) {
            nearest = center;
        }
    }
    return nearest;
}

CorridorFix corridor_locate(const Corridor *corridor, Vec2 point, double near_s)
{
    FramePoint at = frame_at(corridor->frame, near_s);
    Vec2 local = vec_to_frame(vec_sub(point, at.position), at.tangent);
    double per_metre = 1 / greater(frame_scale(&at, local.y), 0.3);
    double along = local.x * per_metre;
    double turn = clamp(at.curvature * along, -0.5, 0.5);
    return (CorridorFix){{near_s + along, local.y - 0.5 * turn * local.x},
                         vec_from_frame((Vec2){1 - 0.5 * square(turn), turn}, at.tangent),
                         per_metre};
}
