#include "planners/spacetime/hazards.h"

static const double likely_trust = 0.5; /* above which a contact counts as an impact */

/* While curvature times distance from the line is below this, the frame is nearly flat. */
static const double gentle_bend = 0.25;
static const double locating_error = 0.01; /* m */

static double edge_reach(const SpacetimeSettings *settings)
{
    return greater(settings->wanted_edge_clearance, settings->edge_clearance);
}

SIMD_BODY void add_room(KnotSum *sum, double room, BicyclePoint slope)
{
    const SpacetimeSettings *settings = sum->problem->settings;
    add_bound(sum, PENALTY(sum->weights, verge), room, at_least(settings->wanted_edge_clearance),
              slope);
    sum->hazard += add_bound(sum, stiff(sum, PENALTY(sum->weights, edge)), room,
                             at_least(settings->edge_clearance), slope);
}

/* A point of the body against the nearer edge, as it was `earlier` seconds before the
 * knot. */
static void add_edge_point(KnotSum *sum, Vec2 point, double earlier)
{
    const SpacetimeProblem *problem = sum->problem;
    Vec2 swing = vec_left(vec_sub(point, (Vec2){sum->z[BICYCLE_X], sum->z[BICYCLE_Y]}));
    Vec2 per_metre = vec_step(sum->pose.facing, swing, sum->curvature);
    double moved = -earlier * sum->z[BICYCLE_SPEED];
    point = vec_step(point, per_metre, moved);
    double ahead = vec_dot(vec_sub(point, sum->pose.position), sum->fix.tangent);
    CorridorFix fix =
        corridor_locate(&problem->corridor, point, sum->fix.place.s + ahead * sum->fix.s_per_metre);
    CorridorEdges edges = corridor_edges(&problem->corridor, fix.place.s);
    double side = fix.place.d > interval_middle(edges.d) ? 1 : -1;
    double room = side > 0 ? edges.d.high - fix.place.d : fix.place.d - edges.d.low;
    if (room < edge_reach(problem->settings)) {
        double widening = (side > 0 ? edges.slope.high : edges.slope.low) * fix.s_per_metre;
        Vec2 inward = vec_from_frame((Vec2){side * widening, -side}, fix.tangent);
        BicyclePoint slope = point_slope(sum, point, inward);
        slope.at[BICYCLE_SPEED] = -earlier * vec_dot(inward, per_metre);
        slope.at[BICYCLE_STEER] = moved * sum->curvature_per_steer * vec_dot(inward, swing);
        add_room(sum, room, slope);
    }
}

/* The point of a map's edge that comes nearest to a side of the body, between its corners. */
static void add_edge_beside(KnotSum *sum, const CorridorSection *sections, size_t count,
                            double side)
{
    const Vehicle *vehicle = &sum->problem->mission->vehicle;
    double least = edge_reach(sum->problem->settings);
    const Vec2 *nearest = NULL;
    for (size_t i = 0; i < count; i++) {
        const Vec2 *point = side > 0 ? &sections[i].left : &sections[i].right;
        Vec2 local = vec_to_frame(vec_sub(*point, sum->pose.position), sum->pose.facing);
        double room = side * local.y - 0.5 * vehicle->width;
        if (room < least && fabs(local.x) < 0.5 * vehicle->length) {
            least = room;
            nearest = point;
        }
    }
    if (nearest != NULL) {
        add_room(sum, least,
                 point_slope(sum, *nearest, vec_scale(vec_left(sum->pose.facing), -side)));
    }
}

/* Whether no point of the body comes near the edges of a plain road, as its centre shows. */
static bool is_clear_of_edges(const KnotSum *sum)
{
    const Corridor *corridor = &sum->problem->corridor;
    const Vehicle *vehicle = &sum->problem->mission->vehicle;
    Box body = vehicle_footprint(vehicle, sum->pose);
    double size = body.half_length + body.half_width;
    if (corridor->sections != NULL ||
        corridor->sharpest_bend * (fabs(sum->fix.place.d) + size) > gentle_bend) {
        return false;
    }
    double reach = box_half_extent(&body, vec_left(sum->fix.tangent)) +
                   2 * corridor->sharpest_bend * square(size) + locating_error;
    return interval_inset(interval_around(sum->fix.place.d, reach), road_edges(corridor->road)) >
           edge_reach(sum->problem->settings);
}

/* A corner can clip the tip of an island between two knots, so on a map it is also checked halfway.
 */
void spacetime_add_edges(KnotSum *sum, double step)
{
    if (is_clear_of_edges(sum)) {
        return;
    }
    const Vehicle *vehicle = &sum->problem->mission->vehicle;
    size_t count = 0;
    const CorridorSection *sections = corridor_sections(
        &sum->problem->corridor,
        interval_around(sum->fix.place.s, 0.6 * vehicle->length * greater(sum->fix.s_per_metre, 1)),
        &count);
    for (int side = -1; side <= 1; side += 2) {
        Vec2 middle =
            vec_step(sum->pose.position, vec_left(sum->pose.facing), 0.5 * side * vehicle->width);
        for (int end = -1; end <= 1; end += 2) {
            Vec2 corner = vec_step(middle, sum->pose.facing, 0.5 * end * vehicle->length);
            add_edge_point(sum, corner, 0);
            if (count > 0 && step > 0.75 * KNOT_STEP) {
                add_edge_point(sum, corner, 0.5 * step);
            }
        }
        if (count > 0) {
            add_edge_beside(sum, sections, count, side);
        } else {
            add_edge_point(sum, middle, 0);
        }
    }
}

/* The end of a lanelet may be askew, hence the wider clearance. */
void spacetime_add_road_end(KnotSum *sum)
{
    const Mission *mission = sum->problem->mission;
    double room =
        road_extent(mission->road).high - sum->fix.place.s - 0.5 * mission->vehicle.length;
    if (room < sum->problem->settings->wanted_edge_clearance) {
        sum->hazard +=
            add_residual(sum, stiff(sum, PENALTY(sum->weights, edge)),
                         sum->problem->settings->wanted_edge_clearance - room, s_slope(sum, -1));
    }
}

/* The two boxes over half a step, about `shift` seconds after the knot. Each corner that faces the
 * other box's side has a residual, so parallel sides make no kink. */
static void add_passing(KnotSum *sum, Box ego, const Occupant *occupant, double shift)
{
    const SpacetimeSettings *settings = sum->problem->settings;
    Box other = occupant->box;
    Vec2 velocity = vec_scale(ego.axis, sum->z[BICYCLE_SPEED]);
    Vec2 closing = vec_sub(velocity, occupant->velocity);
    ego.center = vec_step(ego.center, velocity, shift);
    other.center = vec_step(other.center, occupant->velocity, shift);
    SeparatingAxis axis = widest_axis(&ego, &other, vec_scale(closing, 0.25 * KNOT_STEP));
    if (axis.gap >= greater(occupant->wanted_clearance, settings->min_clearance)) {
        return;
    }
    Vec2 corners[4];
    const Box *cornered = axis.is_own ? &other : &ego;
    box_corners(cornered, corners);
    double extent = box_half_extent(cornered, axis.normal);
    double per_speed = (shift - copysign(0.25 * KNOT_STEP, vec_dot(closing, axis.normal))) *
                       vec_dot(ego.axis, axis.normal);
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        double out = vec_dot(vec_sub(corners[i], cornered->center), axis.normal);
        double gap = axis.gap + extent + (axis.is_own ? -out : out);
        BicyclePoint slope = point_slope(sum, corners[i], axis.normal);
        slope.at[BICYCLE_SPEED] = per_speed;
        add_bound(sum, PENALTY(sum->weights, nearness), gap, at_least(occupant->wanted_clearance),
                  slope);
        sum->hazard += add_bound(sum, stiff(sum, PENALTY(sum->weights, contact)), gap,
                                 at_least(settings->min_clearance), slope);
    }
    bool is_ahead = vec_dot(vec_sub(other.center, ego.center), ego.axis) > 0;
    sum->has_impact =
        sum->has_impact ||
        (axis.gap < 0 && is_ahead && !occupant->follows && occupant->trust > likely_trust &&
         vec_dot(closing, ego.axis) > 0 && box_separation(&ego, &other) < 0);
}

static void add_occupant(KnotSum *sum, const Box *ego, const Occupant *other)
{
    Vec2 apart = vec_to_frame(vec_sub(other->box.center, ego->center), ego->axis);
    Vec2 velocity = vec_to_frame(other->velocity, ego->axis);
    double reach = greater(other->wanted_clearance, sum->problem->settings->min_clearance);
    if (fabs(apart.x) > ego->half_length + box_half_extent(&other->box, ego->axis) + reach +
                            0.5 * KNOT_STEP * fabs(velocity.x - sum->z[BICYCLE_SPEED]) ||
        fabs(apart.y) > ego->half_width + box_half_extent(&other->box, vec_left(ego->axis)) +
                            reach + 0.5 * KNOT_STEP * fabs(velocity.y)) {
        return;
    }
    double scale = sum->scale;
    sum->scale *= 0.5 * other->trust;
    add_passing(sum, *ego, other, -0.25 * KNOT_STEP);
    add_passing(sum, *ego, other, 0.25 * KNOT_STEP);
    sum->scale = scale;
}

void spacetime_add_occupants(KnotSum *sum, const Knot *knot)
{
    double speed = sum->z[BICYCLE_SPEED];
    Box ego = spacetime_footprint(sum->problem, knot, sum->pose, speed);
    /* No occupant counts from further off than this, and its own reach. */
    double own = ego.half_length + ego.half_width + 0.5 * KNOT_STEP * fabs(speed);
    for (const Occupant *other = knot->occupants; other < knot->occupants + knot->count; other++) {
        Vec2 apart = vec_sub(other->box.center, ego.center);
        if (vec_dot(apart, apart) < square(own + other->reach)) {
            add_occupant(sum, &ego, other);
        }
    }
}
