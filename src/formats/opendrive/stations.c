#include "formats/opendrive/stations.h"

#include <stdlib.h>

#include "formats/opendrive/lanelets.h"

/* In m. */
static const double longest_step = 50; /* keeps a patch within a few cells of the map's grid */
static const double shortest_step = 0.02;
static const double nudge = 1e-4; /* two values of s that mean one place differ by less */

enum {
    PROBES = 3,     /* places in a step at which the edges are compared with straight lines */
    MOST_PARTS = 16 /* that one step is cut into at a time */
};

static bool add(OdrStations *list, double s, Arena *arena)
{
    list->items = arena_grow(arena, list->items, list->count, &list->room, sizeof s);
    if (list->items != NULL) {
        list->items[list->count++] = s;
    }
    return list->items != NULL;
}

static bool add_inside(OdrStations *list, double s, Interval span, Arena *arena)
{
    return s <= span.low + shortest_step || s >= span.high - shortest_step || add(list, s, arena);
}

static bool add_pieces(OdrStations *list, const OdrProfile *profile, Interval span, Arena *arena)
{
    bool whole = true;
    for (size_t i = 0; whole && i < profile->count && profile->pieces[i].s < span.high; i++) {
        whole = add_inside(list, profile->pieces[i].s, span, arena);
    }
    return whole;
}

static int by_value(const void *one, const void *other)
{
    const double a = *(const double *)one;
    const double b = *(const double *)other;
    return (a > b) - (a < b);
}

/* Sorts a list that holds the start of a span and values inside it, and adds the end. */
static bool close_list(OdrStations *list, double end, Arena *arena)
{
    qsort(list->items, list->count, sizeof(double), by_value);
    size_t kept = 1;
    for (size_t i = 1; i < list->count; i++) {
        if (list->items[i] > list->items[kept - 1] + shortest_step) {
            list->items[kept++] = list->items[i];
        }
    }
    list->count = kept;
    return add(list, end, arena);
}

static bool limits_differ(const OdrSection *section, double one, double other)
{
    for (const OdrLane *lane = section->lanes; lane < section->lanes + section->lane_count;
         lane++) {
        if (lane->is_roadway && given_or(odr_speed_limit(lane, one), -1) !=
                                    given_or(odr_speed_limit(lane, other), -1)) {
            return true;
        }
    }
    return false;
}

bool odr_speed_cuts(const OdrSection *section, Arena *arena, OdrStations *cuts)
{
    const Interval span = {section->start, section->end};
    cuts->count = 0;
    bool whole = add(cuts, span.low, arena) &&
                 add_pieces(cuts, &section->lanes->road->speed_limit, span, arena);
    for (size_t i = 0; whole && i < section->lane_count; i++) {
        whole = add_pieces(cuts, &section->lanes[i].speed_limit, span, arena);
    }
    if (!whole || !close_list(cuts, span.high, arena)) {
        return false;
    }
    size_t kept = 1;
    for (size_t i = 1; i < cuts->count; i++) {
        const double s = cuts->items[i];
        if (i + 1 == cuts->count || limits_differ(section, s - nudge, s + shortest_step)) {
            cuts->items[kept++] = s;
        }
    }
    cuts->count = kept;
    return true;
}

void odr_edge_points(const OdrSection *section, Interval span, double s,
                     Vec2 points[static ODR_MAX_LANES + 1])
{
    const OdrRoad *road = section->lanes->road;
    const OdrPoint at = odr_plan_view_at(&road->plan_view, s);
    const Vec2 left = vec_left(vec_from_angle(at.heading));
    double edges[ODR_MAX_LANES + 1];
    odr_section_edges(road, section, clamp(s, span.low + nudge, span.high - nudge), edges);
    for (size_t i = 0; i <= section->lane_count; i++) {
        points[i] = vec_step(at.position, left, edges[i]);
    }
}

/* The furthest that an edge of the roadway is found from its chord over a step, in m. */
static double chord_error(const OdrSection *section, Interval step)
{
    Vec2 first[ODR_MAX_LANES + 1];
    Vec2 last[ODR_MAX_LANES + 1];
    Vec2 probe[ODR_MAX_LANES + 1];
    odr_edge_points(section, step, step.low + nudge, first);
    odr_edge_points(section, step, step.high - nudge, last);
    double worst = 0;
    for (int k = 1; k <= PROBES; k++) {
        odr_edge_points(section, step, lerp(step.low, step.high, k / (PROBES + 1.0)), probe);
        for (size_t lane = 0; lane < section->lane_count; lane++) {
            for (size_t i = lane; section->lanes[lane].is_roadway && i <= lane + 1; i++) {
                const Vec2 nearest = segment_nearest(first[i], last[i], probe[i]);
                worst = greater(worst, vec_distance(nearest, probe[i]));
            }
        }
    }
    return worst;
}

/* Adds all stations of a step but its first. A chord's error grows as the square of its length, and
 * between the probes it may be a tenth larger than at them. */
static bool refine(const OdrSection *section, Interval step, size_t most, Arena *arena,
                   OdrStations *stations)
{
    const double length = step.high - step.low;
    const double needed = sqrt(chord_error(section, step) / (0.9 * ODR_TOLERANCE));
    const double wanted = ceil(greater(length / longest_step, lesser(needed, MOST_PARTS)));
    const size_t parts = (size_t)clamp(floor(length / shortest_step), 1, greater(wanted, 1));
    if (parts == 1) {
        return add(stations, step.high, arena);
    }
    bool whole = true;
    for (size_t i = 0; whole && i < parts && stations->count <= most; i++) {
        const double from = lerp(step.low, step.high, (double)i / (double)parts);
        const double to = lerp(step.low, step.high, (double)(i + 1) / (double)parts);
        whole = refine(section, (Interval){from, i + 1 < parts ? to : step.high}, most, arena,
                       stations);
    }
    return whole;
}

bool odr_sample_stations(const OdrSection *section, Interval span, size_t most, Arena *arena,
                         OdrStations *stations)
{
    const OdrRoad *road = section->lanes->road;
    OdrStations joints = {0};
    bool whole =
        add(&joints, span.low, arena) && add_pieces(&joints, &road->lane_offset, span, arena);
    for (size_t i = 0; whole && i < road->plan_view.count; i++) {
        whole = add_inside(&joints, road->plan_view.geometries[i].s, span, arena);
    }
    for (size_t i = 0; whole && i < section->lane_count; i++) {
        whole = add_pieces(&joints, &section->lanes[i].width, span, arena);
    }
    stations->count = 0;
    whole = whole && close_list(&joints, span.high, arena) && add(stations, span.low, arena);
    for (size_t i = 1; whole && i < joints.count && stations->count <= most; i++) {
        whole = refine(section, (Interval){joints.items[i - 1], joints.items[i]}, most, arena,
                       stations);
    }
    return whole;
}
