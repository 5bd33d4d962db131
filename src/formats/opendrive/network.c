#include "formats/opendrive/network.h"

#include <stdlib.h>
#include <string.h>

enum {
    FOOT_STEPS = 40,
    BOUND_PROBES = 8
};

/* NULL before the first. */
static const OdrPiece *piece_at(const OdrProfile *profile, double s)
{
    size_t low = 0;
    for (size_t high = profile->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (profile->pieces[middle].s <= s) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low > 0 ? &profile->pieces[low - 1] : NULL;
}

/* The value at s, and its derivative if `slope` is not NULL. */
static double odr_profile_at(const OdrProfile *profile, double s, double *slope)
{
    const OdrPiece *piece = piece_at(profile, s);
    if (slope != NULL) {
        *slope = piece != NULL ? odr_cubic_slope(&piece->cubic, s - piece->s) : 0;
    }
    return piece != NULL ? odr_cubic_value(&piece->cubic, s - piece->s) : 0;
}

static int road_against_id(const void *id, const void *road)
{
    return strcmp(id, ((const OdrRoad *)road)->id);
}

const OdrRoad *odr_road(const OdrNetwork *network, const char *id)
{
    return bsearch(id, network->roads, network->road_count, sizeof(OdrRoad), road_against_id);
}

const OdrSection *odr_section_at(const OdrRoad *road, double s)
{
    size_t low = 0;
    for (size_t high = road->section_count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        const OdrSection *section = &road->sections[middle];
        *(section->start <= s && section->start < road->length ? &low : &high) = middle;
    }
    return &road->sections[low];
}

const OdrLane *odr_lane(const OdrSection *section, int id)
{
    long long index = (long long)section->right_count + id - (id > 0);
    return id != 0 && index >= 0 && index < (long long)section->lane_count ? &section->lanes[index]
                                                                           : NULL;
}

/* The t of an edge, and its derivative. */
typedef struct {
    double t, slope;
} LaneEdge;

/* A width's polynomial may dip below zero where a lane ends. */
static LaneEdge outer_edge(const OdrLane *lane, LaneEdge inner, double s)
{
    const double side = lane->id > 0 ? 1 : -1;
    LaneEdge edge;
    edge.t = odr_profile_at(&lane->width, s, &edge.slope);
    if (!lane->has_border) {
        edge = (LaneEdge){inner.t + side * edge.t, inner.slope + side * edge.slope};
    }
    return side * (edge.t - inner.t) >= 0 ? edge : inner;
}

/* Past the ends of its section, a lane keeps the edges that it has there. */
static void lane_edges(const OdrLane *lane, double s, LaneEdge *inner, LaneEdge *outer)
{
    const OdrSection *section = lane->section;
    const double within = clamp(s, section->start, greater(section->start, section->end - 1e-9));
    const int side = lane->id > 0 ? 1 : -1;
    outer->t = odr_profile_at(&lane->road->lane_offset, within, &outer->slope);
    *inner = *outer;
    for (int id = side; id != lane->id + side; id += side) {
        *inner = *outer;
        *outer = outer_edge(odr_lane(section, id), *inner, within);
    }
    if (s < section->start || s > section->end) {
        inner->slope = outer->slope = 0;
    }
}

Interval odr_lane_span(const OdrLane *lane, double s)
{
    LaneEdge inner;
    LaneEdge outer;
    lane_edges(lane, s, &inner, &outer);
    return (Interval){lesser(inner.t, outer.t), greater(inner.t, outer.t)};
}

void odr_section_edges(const OdrRoad *road, const OdrSection *section, double s,
                       double edges[static ODR_MAX_LANES + 1])
{
    const size_t center = section->right_count;
    edges[center] = odr_profile_at(&road->lane_offset, s, NULL);
    for (size_t i = center; i < section->lane_count; i++) {
        edges[i + 1] = outer_edge(&section->lanes[i], (LaneEdge){edges[i], 0}, s).t;
    }
    for (size_t i = center; i > 0; i--) {
        edges[i - 1] = outer_edge(&section->lanes[i - 1], (LaneEdge){edges[i], 0}, s).t;
    }
}

double odr_speed_limit(const OdrLane *lane, double s)
{
    const OdrPiece *piece = piece_at(&lane->speed_limit, s);
    piece = piece != NULL ? piece : piece_at(&lane->road->speed_limit, s);
    return piece != NULL ? piece->cubic.a : NAN;
}

static OdrPoint beside(const OdrRoad *road, double s, LaneEdge edge)
{
    OdrPoint point = odr_plan_view_at(&road->plan_view, s);
    const double stretch = 1 - point.curvature * edge.t;
    point.position = vec_step(point.position, vec_left(vec_from_angle(point.heading)), edge.t);
    point.heading += edge.slope != 0 ? atan2(edge.slope, greater(stretch, 0)) : 0;
    point.curvature /= greater(stretch, 1e-6);
    return point;
}

OdrPoint odr_road_point(const OdrRoad *road, double s, double t)
{
    return beside(road, s, (LaneEdge){t, 0});
}

OdrPoint odr_lane_point(const OdrLane *lane, double s, double offset)
{
    LaneEdge inner;
    LaneEdge outer;
    lane_edges(lane, s, &inner, &outer);
    return beside(lane->road, s,
                  (LaneEdge){(inner.t + outer.t) / 2 + offset, (inner.slope + outer.slope) / 2});
}

/* Between its probes the reference line gets no further than their spacing, and the lanes are given
 * twice the room that they take at them. */
void odr_road_bound(OdrRoad *road)
{
    road->middle = odr_road_point(road, road->length / 2, 0).position;
    road->reach = 0;
    for (size_t i = 0; i < road->section_count; i++) {
        const OdrSection *section = &road->sections[i];
        const double spacing = (section->end - section->start) / BOUND_PROBES;
        for (int k = 0; k < BOUND_PROBES; k++) {
            const double s = section->start + (k + 0.5) * spacing;
            double edges[ODR_MAX_LANES + 1];
            odr_section_edges(road, section, s, edges);
            const double aside = greater(fabs(edges[0]), fabs(edges[section->lane_count]));
            const double away = vec_distance(odr_road_point(road, s, 0).position, road->middle);
            road->reach = greater(road->reach, away + spacing + 2 * aside);
        }
    }
}

/* A point as seen from the reference line: x ahead, and y to the left. */
static Vec2 seen_from(const OdrGeometry *geometry, double along, Vec2 point)
{
    const OdrPoint at = odr_geometry_at(geometry, along);
    return vec_to_frame(vec_sub(point, at.position), vec_from_angle(at.heading));
}

/* Where the point is abeam, or else the nearer end. The Illinois method keeps it bracketed. */
static double foot_within(const OdrGeometry *geometry, Interval along, Vec2 point)
{
    double ahead = seen_from(geometry, along.low, point).x;
    double behind = seen_from(geometry, along.high, point).x;
    if (ahead <= 0 || behind >= 0) {
        return ahead <= 0 ? along.low : along.high;
    }
    double foot = along.low;
    for (int i = 0, last_side = 0; i < FOOT_STEPS; i++) {
        foot = lerp(along.low, along.high, ahead / (ahead - behind));
        const double x = seen_from(geometry, foot, point).x;
        if (fabs(x) < 1e-9) {
            break;
        }
        const int side = x > 0 ? 1 : -1;
        *(x > 0 ? &along.low : &along.high) = foot;
        *(x > 0 ? &ahead : &behind) = x;
        *(x > 0 ? &behind : &ahead) *= side == last_side ? 0.5 : 1;
        last_side = side;
    }
    return foot;
}

/* `beyond` is how far the point lies past an end of the road. */
static void choose_lane(OdrPlace *place, double beyond)
{
    const OdrSection *section = odr_section_at(place->road, place->s);
    double edges[ODR_MAX_LANES + 1];
    odr_section_edges(place->road, section, place->s, edges);
    place->gap = hypot(beyond, place->t);
    double least = INFINITY;
    for (size_t i = 0; i < section->lane_count; i++) {
        const Interval span = {edges[i], edges[i + 1]};
        const double gap = greater(interval_gap(span, (Interval){place->t, place->t}), 0);
        /* On an edge, or beside the road, a lane that has a width and is open is meant. */
        const double cost =
            gap + 1e-6 * (span.high == span.low) + 1e-7 * !section->lanes[i].is_open;
        if (cost < least) {
            least = cost;
            place->lane = &section->lanes[i];
            place->offset = place->t - interval_middle(span);
            place->gap = hypot(beyond, gap);
        }
    }
}

/* s is kept within the road. */
static OdrPlace odr_locate_on(const OdrRoad *road, Vec2 point)
{
    OdrPlace place = {.road = road};
    Vec2 nearest = {INFINITY, 0};
    for (size_t i = 0; i < road->plan_view.count; i++) {
        const OdrGeometry *geometry = &road->plan_view.geometries[i];
        if (!geometry->is_cubic &&
            vec_distance(point, geometry->start) - geometry->length > vec_length(nearest)) {
            continue;
        }
        const size_t steps = geometry->is_cubic ? geometry->steps / 4 : geometry->steps;
        const double step = geometry->length / (double)steps;
        for (size_t k = 0; k < steps; k++) {
            const Interval part = {(double)k * step, (double)(k + 1) * step};
            const double along = foot_within(geometry, part, point);
            const Vec2 seen = seen_from(geometry, along, point);
            if (vec_length(seen) < vec_length(nearest)) {
                nearest = seen;
                place.s = clamp(geometry->s + along, 0, road->length);
            }
        }
    }
    place.t = nearest.y;
    choose_lane(&place, fabs(nearest.x) > 1e-6 ? nearest.x : 0);
    return place;
}

/* In m: what is outside a lane counts in full, and the preferences only break near ties. */
static double place_cost(const OdrPlace *place, double heading)
{
    if (place->lane == NULL) {
        return place->gap + 1;
    }
    const double along = odr_lane_point(place->lane, place->s, 0).heading;
    const double turn =
        isnan(heading) ? 0 : fabs(wrap_angle(heading - along + (place->lane->is_forward ? 0 : PI)));
    return place->gap + 0.04 * !place->lane->is_open + 0.01 * turn + 0.001 * fabs(place->offset);
}

static double least_gap(const OdrRoad *road, Vec2 point)
{
    return vec_distance(point, road->middle) - road->reach;
}

OdrPlace odr_locate(const OdrNetwork *network, Vec2 point, double heading)
{
    const OdrRoad *const end = network->roads + network->road_count;
    const OdrRoad *likeliest = network->roads;
    for (const OdrRoad *road = network->roads; road < end; road++) {
        likeliest = least_gap(road, point) < least_gap(likeliest, point) ? road : likeliest;
    }
    OdrPlace best = odr_locate_on(likeliest, point);
    double least = place_cost(&best, heading);
    for (const OdrRoad *road = network->roads; road < end; road++) {
        if (road == likeliest || least_gap(road, point) > least) {
            continue;
        }
        const OdrPlace place = odr_locate_on(road, point);
        const double cost = place_cost(&place, heading);
        if (cost < least || (cost == least && road < best.road)) {
            best = place;
            least = cost;
        }
    }
    return best;
}
