#include "planners/spacetime/coarse_traffic.h"

/* Contact counts as this deep at least, in m, and more per m/s, lest the search graze its way
 * through. */
static const double least_depth = 0.2, depth_per_speed = 0.2;

/* The coarse model cannot place its body finely, and the optimiser can mend that. */
static const double coarse_clearance_share = 0.2;

static const double frame_distortion = 0.5; /* m by which a gap in a bend's frame may be too wide */
static const double rounding_margin = 1e-6; /* m */

/* What holds all the states of a batch that are still below the bound. */
typedef struct {
    Interval s, d, speed;
} BatchBounds;

/* The states of a batch that are near an occupant, packed, with their footprints. */
typedef struct {
    size_t count;
    size_t index[COARSE_MAX_MOVES]; /* in the batch */
    double s[COARSE_MAX_MOVES], d[COARSE_MAX_MOVES], speed[COARSE_MAX_MOVES];
    double x[COARSE_MAX_MOVES], y[COARSE_MAX_MOVES], half_length[COARSE_MAX_MOVES];
    double axis_x[COARSE_MAX_MOVES], axis_y[COARSE_MAX_MOVES];
    double cost[COARSE_MAX_MOVES];
} NearStates;

/* The gaps between the ego and an occupant, in the frame. */
SIMD_BODY Frenet frame_gaps(const Occupant *other, Vec2 half_size, Frenet place)
{
    return (Frenet){fabs(other->place.s - place.s) - other->extent.s - half_size.x,
                    fabs(other->place.d - place.d) - other->extent.d - half_size.y};
}

/* 1 if the footprints have to be compared, else 0. */
SIMD_BODY double nearness_of(const Occupant *other, Frenet gaps, double speed)
{
    double reach = other->wanted_clearance + frame_distortion;
    double along = 2 * reach + 0.5 * KNOT_STEP * fabs(speed - other->rate.s);
    double is_beside = gaps.d > reach ? 0 : 1;
    return gaps.s < along ? is_beside : 0;
}

SIMD_BODY Vec2 half_size_of(const SpacetimeProblem *problem)
{
    return (Vec2){0.5 * problem->mission->vehicle.length, 0.5 * problem->mission->vehicle.width};
}

SIMD_BODY BatchBounds bounds_of(const CoarseBatch *batch, double bound)
{
    const Interval empty = {INFINITY, -INFINITY};
    BatchBounds bounds = {empty, empty, empty};
    for (size_t i = 0; i < batch->count; i++) {
        if (batch->cost[i] < bound) {
            bounds.s = interval_with(bounds.s, batch->s[i]);
            bounds.d = interval_with(bounds.d, batch->d[i]);
            bounds.speed = interval_with(bounds.speed, batch->speed[i]);
        }
    }
    return bounds;
}

/* Raises each state's `shortfall` to what its gap to the occupant lacks. */
SIMD_BODY void measure_headway(const SpacetimeProblem *problem, Occupant other,
                               const CoarseBatch *restrict batch, double *restrict shortfall)
{
    Vec2 half_size = half_size_of(problem);
    size_t count = coarse_padded_count(batch->count);
    for (size_t i = 0; i < count; i++) {
        Frenet gaps = frame_gaps(&other, half_size, (Frenet){batch->s[i], batch->d[i]});
        double wanted = wanted_gap(problem, &other, other.place.s > batch->s[i], batch->speed[i]);
        shortfall[i] = greater(shortfall[i], gaps.d < 0 ? wanted - greater(gaps.s, 0) : 0);
    }
}

SIMD_BODY void mark_near(Vec2 half_size, Occupant other, const CoarseBatch *restrict batch,
                         double *restrict near_count)
{
    size_t count = coarse_padded_count(batch->count);
    for (size_t i = 0; i < count; i++) {
        Frenet gaps = frame_gaps(&other, half_size, (Frenet){batch->s[i], batch->d[i]});
        near_count[i] += nearness_of(&other, gaps, batch->speed[i]);
    }
}

/* The body trails the path of its centre in a bend. */
SIMD_BODY void place_footprints(const SpacetimeProblem *problem, const Knot *knot,
                                const CoarseBatch *batch, NearStates *restrict near)
{
    double drift[COARSE_MAX_MOVES];
    double trail[COARSE_MAX_MOVES];
    size_t count = coarse_padded_count(near->count);
    for (size_t i = 0; i < count; i++) {
        size_t from = near->index[i] = near->index[i < near->count ? i : 0];
        FramePoint at = frame_at(&problem->mission->frame, batch->s[from]);
        near->s[i] = batch->s[from];
        near->d[i] = batch->d[from];
        near->speed[i] = batch->speed[from];
        near->x[i] = at.position.x;
        near->y[i] = at.position.y;
        near->axis_x[i] = at.tangent.x;
        near->axis_y[i] = at.tangent.y;
        drift[i] = batch->drift[from];
        trail[i] = problem->mission->vehicle.car.rear_axle * at.curvature;
    }
    for (size_t i = 0; i < count; i++) {
        Vec2 tangent = {near->axis_x[i], near->axis_y[i]};
        Vec2 course = {1, drift[i] / greater(near->speed[i], 1) - trail[i]};
        Pose pose = {vec_step((Vec2){near->x[i], near->y[i]}, vec_left(tangent), near->d[i]),
                     vec_from_frame(vec_scale(course, 1 / vec_length(course)), tangent)};
        Box body = spacetime_footprint(problem, knot, pose, near->speed[i]);
        near->x[i] = body.center.x;
        near->y[i] = body.center.y;
        near->axis_x[i] = body.axis.x;
        near->axis_y[i] = body.axis.y;
        near->half_length[i] = body.half_length;
    }
}

SIMD_BODY double occupant_cost(const SpacetimeSettings *settings, double slack, const Box *ego,
                               double speed, const Occupant *other)
{
    Vec2 closing = vec_sub(vec_scale(ego->axis, speed), other->velocity);
    double gap = widest_axis(ego, &other->box, vec_scale(closing, 0.5 * KNOT_STEP)).gap;
    Vec2 across = vec_left(vec_unit(closing, ego->axis));
    gap = slack +
          greater(gap, fabs(vec_dot(vec_sub(ego->center, other->box.center), across)) -
                           box_half_extent(ego, across) - box_half_extent(&other->box, across));
    /* Being run through fast is no better for being brief. */
    double overlap = least_depth * (1 + depth_per_speed * vec_length(closing)) - gap;
    double intrusion = coarse_clearance_share * (settings->min_clearance - gap);
    return other->trust *
           (penalty_cost(PENALTY(&settings->weights, nearness), other->wanted_clearance - gap) +
            penalty_cost(PENALTY(&settings->weights, contact), gap < 0 ? overlap : intrusion));
}

SIMD_BODY void add_contact(const SpacetimeProblem *problem, double slack, Occupant other,
                           NearStates *restrict near)
{
    Vec2 half_size = half_size_of(problem);
    size_t count = coarse_padded_count(near->count);
    for (size_t i = 0; i < count; i++) {
        Box ego = {{near->x[i], near->y[i]},
                   {near->axis_x[i], near->axis_y[i]},
                   near->half_length[i],
                   half_size.y};
        Frenet gaps = frame_gaps(&other, half_size, (Frenet){near->s[i], near->d[i]});
        near->cost[i] += nearness_of(&other, gaps, near->speed[i]) *
                         occupant_cost(problem->settings, slack, &ego, near->speed[i], &other);
    }
}

/* Goes through the occupants that some state within the bounds may be near, or too close behind or
 * ahead of. Lists the former, and returns how many they are. */
SIMD_BODY size_t scan_occupants(const SpacetimeProblem *problem, const Knot *knot,
                                const CoarseBatch *batch, BatchBounds bounds, double *shortfall,
                                double *near_count, const Occupant **listed)
{
    Vec2 half_size = half_size_of(problem);
    size_t count = 0;
    for (const Occupant *other = knot->occupants; other < knot->occupants + knot->count; other++) {
        Frenet nearest = {clamp(other->place.s, bounds.s.low, bounds.s.high),
                          clamp(other->place.d, bounds.d.low, bounds.d.high)};
        Frenet gaps = frame_gaps(other, half_size, nearest);
        if (gaps.d > other->wanted_clearance + frame_distortion) {
            continue;
        }
        double wanted =
            greater(wanted_gap(problem, other, other->place.s > bounds.s.low, bounds.speed.high),
                    wanted_gap(problem, other, other->place.s > bounds.s.high, bounds.speed.high));
        if (gaps.d < 0 && gaps.s < wanted && other->rate.s > -WRONG_WAY_SPEED) {
            measure_headway(problem, *other, batch, shortfall);
        }
        bool is_faster = other->rate.s > interval_middle(bounds.speed);
        gaps.s -= rounding_margin;
        if (nearness_of(other, gaps, is_faster ? bounds.speed.low : bounds.speed.high) > 0) {
            mark_near(half_size, *other, batch, near_count);
            listed[count++] = other;
        }
    }
    return count;
}

SIMD_BODY void add_traffic(const SpacetimeProblem *problem, const CoarseLayer *layer,
                           const Knot *knot, const CoarseBatch *batch, double *restrict costs)
{
    double shortfall[COARSE_MAX_MOVES] = {0};
    double near_count[COARSE_MAX_MOVES] = {0};
    const Occupant *listed[MOST_OCCUPANTS];
    size_t listed_count = scan_occupants(problem, knot, batch, bounds_of(batch, layer->bound),
                                         shortfall, near_count, listed);
    NearStates near;
    near.count = 0;
    for (size_t i = 0; listed_count > 0 && i < batch->count; i++) {
        near.index[near.count] = i;
        near.count += (near_count[i] > 0) & (batch->cost[i] < layer->bound);
    }
    if (near.count > 0) {
        place_footprints(problem, knot, batch, &near);
        for (size_t i = 0; i < coarse_padded_count(near.count); i++) {
            near.cost[i] = costs[near.index[i]];
        }
        for (size_t i = 0; i < listed_count; i++) {
            add_contact(problem, layer->slack, *listed[i], &near);
        }
        for (size_t i = 0; i < near.count; i++) {
            costs[near.index[i]] = near.cost[i];
        }
    }
    Penalty headway = PENALTY(&problem->settings->weights, headway);
    size_t count = coarse_padded_count(batch->count);
    for (size_t i = 0; i < count; i++) {
        costs[i] += penalty_cost(headway, shortfall[i]);
    }
}

SIMD_WIDE static void add_traffic_wide(const SpacetimeProblem *problem, const CoarseLayer *layer,
                                       const Knot *knot, const CoarseBatch *batch,
                                       double *restrict costs)
{
    add_traffic(problem, layer, knot, batch, costs);
}

void coarse_add_traffic(const SpacetimeProblem *problem, const CoarseLayer *layer, const Knot *knot,
                        const CoarseBatch *batch, double *costs)
{
    if (problem->is_wide) {
        add_traffic_wide(problem, layer, knot, batch, costs);
    } else {
        add_traffic(problem, layer, knot, batch, costs);
    }
}
