#include "planners/spacetime/cost.h"

static const double likely_trust = 0.5; /* above which a contact counts as an impact */

/* The cost of one knot as it is being summed. */
typedef struct {
    const SpacetimeProblem *problem;
    const SpacetimeWeights *weights;
    const double *z;
    Pose pose;
    CorridorFix fix;
    double curvature, curvature_per_steer; /* of the rear axle's path */
    double scale;                          /* of each term */
    double stiffness;
    double cost, hazard;
    bool has_impact;
    KnotModel *model;
} KnotSum;

static void add_to_model(KnotModel *model, double weight, double residual,
                         const BicyclePoint *slope)
{
    for (int i = 0; i < BICYCLE_SIZE; i++) {
        double weighted = weight * slope->at[i];
        if (weighted != 0) {
            model->gradient[i] += weighted * residual;
            for (int j = 0; j < BICYCLE_SIZE; j++) {
                model->hessian[i][j] += weighted * slope->at[j];
            }
        }
    }
}

/* Penalises the size of a residual. Past the knee, the weight is that of reweighted least squares.
 */
static inline double add_residual(KnotSum *sum, Penalty penalty, double residual,
                                  BicyclePoint slope)
{
    double size = fabs(residual);
    double weight = penalty.weight * (size > penalty.knee ? penalty.knee / size : 1);
    add_to_model(sum->model, sum->scale * weight, residual, &slope);
    double cost = sum->scale * penalty_cost(penalty, size);
    sum->cost += cost;
    return cost;
}

static inline void add_square(KnotSum *sum, double weight, double residual, BicyclePoint slope)
{
    add_residual(sum, (Penalty){weight, INFINITY}, residual, slope);
}

/* Penalises a value for lying outside an interval. */
static inline double add_bound(KnotSum *sum, Penalty penalty, double value, Interval bounds,
                               BicyclePoint slope)
{
    double excess = value - clamp(value, bounds.low, bounds.high);
    return excess != 0 ? add_residual(sum, penalty, excess, slope) : 0;
}

static inline Penalty stiff(const KnotSum *sum, Penalty penalty)
{
    return (Penalty){sum->stiffness * penalty.weight, penalty.knee};
}

static Interval at_least(double low)
{
    return (Interval){low, INFINITY};
}

static inline BicyclePoint unit_slope(BicycleVariable variable)
{
    BicyclePoint slope = {{0}};
    slope.at[variable] = 1;
    return slope;
}

/* The derivatives of `direction` . p, for the point p of the body that is now at `point`. */
static inline BicyclePoint point_slope(const KnotSum *sum, Vec2 point, Vec2 direction)
{
    Vec2 arm = vec_sub(point, (Vec2){sum->z[BICYCLE_X], sum->z[BICYCLE_Y]});
    return (BicyclePoint){{direction.x, direction.y, vec_cross(arm, direction)}};
}

static BicyclePoint s_slope(const KnotSum *sum, double factor)
{
    return point_slope(sum, sum->pose.position,
                       vec_scale(sum->fix.tangent, factor * sum->fix.s_per_metre));
}

static BicyclePoint d_slope(const KnotSum *sum)
{
    return point_slope(sum, sum->pose.position, vec_left(sum->fix.tangent));
}

static void add_longitudinal(KnotSum *sum)
{
    const SpacetimeProblem *problem = sum->problem;
    const SpacetimeSettings *settings = problem->settings;
    const Mission *mission = problem->mission;
    const SpacetimeWeights *weights = sum->weights;
    Penalty discomfort = PENALTY(weights, discomfort);
    Penalty limit = stiff(sum, PENALTY(weights, limit));
    double speed = sum->z[BICYCLE_SPEED];
    double accel = sum->z[BICYCLE_ACCEL];
    double jerk = sum->z[BICYCLE_JERK];

    WantedSpeedAt wanted = wanted_speed_at(&problem->wanted, sum->fix.place.s);
    double scale = speed_error_scale(problem, speed - wanted.speed);
    BicyclePoint slope = s_slope(sum, -scale * wanted.slope);
    slope.at[BICYCLE_SPEED] = scale;
    add_residual(sum, PENALTY(weights, speed), scale * (speed - wanted.speed), slope);
    /* Reversing could undo a contact, so it has to cost more than that. */
    add_bound(sum, stiff(sum, (Penalty){weights->contact_weight, INFINITY}), speed,
              (Interval){0, mission->vehicle.max_speed}, unit_slope(BICYCLE_SPEED));

    double drive = lesser(problem->limits.accel,
                          vehicle_accel_limit(&mission->vehicle, mission->friction, speed));
    slope = unit_slope(BICYCLE_ACCEL);
    add_square(sum, weights->accel_weight, accel, slope);
    add_bound(sum, discomfort, accel, (Interval){-settings->comfort_decel, settings->comfort_accel},
              slope);
    add_bound(sum, limit, accel, (Interval){-problem->limits.decel, drive}, slope);

    slope = unit_slope(BICYCLE_JERK);
    add_square(sum, weights->jerk_weight, jerk, slope);
    add_bound(sum, discomfort, jerk, interval_around(0, settings->comfort_jerk), slope);
    add_bound(sum, limit, jerk, interval_around(0, problem->limits.jerk), slope);
}

static void add_lateral(KnotSum *sum)
{
    const SpacetimeProblem *problem = sum->problem;
    const SpacetimeSettings *settings = problem->settings;
    const SpacetimeWeights *weights = sum->weights;
    Penalty discomfort = PENALTY(weights, discomfort);
    double wheelbase = vehicle_wheelbase(&problem->mission->vehicle);
    double v = sum->z[BICYCLE_SPEED];
    double a = sum->z[BICYCLE_ACCEL];
    double rate = sum->z[BICYCLE_STEER_RATE];
    double k = sum->curvature;
    double dk = sum->curvature_per_steer;

    add_square(sum, weights->steer_rate_weight, rate, unit_slope(BICYCLE_STEER_RATE));
    add_bound(sum, stiff(sum, (Penalty){weights->edge_weight, INFINITY}), sum->z[BICYCLE_STEER],
              interval_around(0, problem->limits.steer), unit_slope(BICYCLE_STEER));
    add_bound(sum, (Penalty){10 * discomfort.weight, 0.1 * discomfort.knee}, v * k,
              interval_around(0, settings->comfort_yaw_rate),
              (BicyclePoint){{[BICYCLE_SPEED] = k, [BICYCLE_STEER] = v * dk}});
    add_bound(sum, discomfort, a * k + v * dk * rate,
              interval_around(0, settings->comfort_yaw_accel),
              (BicyclePoint){{[BICYCLE_SPEED] = dk * rate,
                              [BICYCLE_ACCEL] = k,
                              [BICYCLE_STEER] = a * dk,
                              [BICYCLE_STEER_RATE] = v * dk}});

    double lat_accel = v * v * k;
    BicyclePoint slope = {{[BICYCLE_SPEED] = 2 * v * k, [BICYCLE_STEER] = v * v * dk}};
    add_square(sum, weights->lat_accel_weight, lat_accel, slope);
    add_bound(sum, discomfort, lat_accel, interval_around(0, settings->comfort_lat_accel), slope);
    double used = sqrt(square(a) + square(lat_accel));
    if (used > problem->limits.grip) {
        slope.at[BICYCLE_SPEED] *= lat_accel / used;
        slope.at[BICYCLE_STEER] *= lat_accel / used;
        slope.at[BICYCLE_ACCEL] = a / used;
        add_residual(sum, stiff(sum, PENALTY(weights, limit)), used - problem->limits.grip, slope);
    }

    double lat_jerk = v * v * dk * rate;
    slope = (BicyclePoint){{[BICYCLE_SPEED] = 2 * v * dk * rate,
                            [BICYCLE_STEER] = 2 * lat_jerk * k * wheelbase,
                            [BICYCLE_STEER_RATE] = v * v * dk}};
    add_square(sum, weights->lat_jerk_weight, lat_jerk, slope);
    add_bound(sum, discomfort, lat_jerk, interval_around(0, 2 * settings->comfort_jerk), slope);
}

static void add_lanes(KnotSum *sum)
{
    const SpacetimeProblem *problem = sum->problem;
    Frenet place = sum->fix.place;
    BicyclePoint slope = d_slope(sum);
    add_residual(sum, PENALTY(sum->weights, lane),
                 place.d - corridor_lane_near(&problem->corridor, place), slope);
    add_residual(sum, PENALTY(sum->weights, route), place.d - problem->mission->home_d, slope);
}

static double edge_reach(const SpacetimeSettings *settings)
{
    return greater(settings->wanted_edge_clearance, settings->edge_clearance);
}

static void add_room(KnotSum *sum, double room, BicyclePoint slope)
{
    const SpacetimeSettings *settings = sum->problem->settings;
    add_bound(sum, PENALTY(sum->weights, verge), room, at_least(settings->wanted_edge_clearance),
              slope);
    sum->hazard += add_bound(sum, stiff(sum, PENALTY(sum->weights, edge)), room,
                             at_least(settings->edge_clearance), slope);
}

/* A point of the body's left (`side` +1) or right side, as it was `earlier` seconds before the
 * knot. */
static void add_edge_point(KnotSum *sum, Vec2 point, double side, double earlier)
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

/* A corner can clip the tip of an island between two knots, so on a map it is also checked halfway.
 */
static void add_edges(KnotSum *sum, double step)
{
    const Mission *mission = sum->problem->mission;
    const Vehicle *vehicle = &mission->vehicle;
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
            add_edge_point(sum, corner, side, 0);
            if (count > 0 && step > 0.75 * KNOT_STEP) {
                add_edge_point(sum, corner, side, 0.5 * step);
            }
        }
        if (count > 0) {
            add_edge_beside(sum, sections, count, side);
        } else {
            add_edge_point(sum, middle, side, 0);
        }
    }
}

/* The end of a lanelet may be askew, hence the wider clearance. */
static void add_road_end(KnotSum *sum)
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

static void add_headway(KnotSum *sum, const Occupant *other, bool is_ahead)
{
    const SpacetimeSettings *settings = sum->problem->settings;
    double sign = is_ahead ? 1 : -1;
    double gap = sign * (other->place.s - sum->fix.place.s) - other->extent.s -
                 0.5 * sum->problem->mission->vehicle.length;
    BicyclePoint slope = s_slope(sum, -sign);
    slope.at[BICYCLE_SPEED] = is_ahead ? -settings->time_gap : 0;
    add_bound(sum, PENALTY(sum->weights, headway),
              gap - wanted_gap(settings, other, is_ahead, sum->z[BICYCLE_SPEED]), at_least(0),
              slope);
}

static GoalExcess excess_at(const SpacetimeProblem *problem, const BicycleMotion *motion, size_t k)
{
    const double *z = motion->points[k].at;
    return goal_region_excess(&problem->goal, &problem->settings->weights, motion->places[k],
                              z[BICYCLE_SPEED], z[BICYCLE_HEADING]);
}

static double add_goal(KnotSum *sum, GoalExcess excess)
{
    const SpacetimeWeights *weights = sum->weights;
    double miss = goal_excess_squared(excess);
    sum->cost += goal_miss_cost(weights, miss);
    const double residuals[] = {excess.s, excess.d, excess.speed, excess.heading};
    const BicyclePoint slopes[] = {s_slope(sum, 1),
                                   d_slope(sum),
                                   {{[BICYCLE_SPEED] = weights->goal_speed_length}},
                                   {{[BICYCLE_HEADING] = weights->goal_heading_length}}};
    double weight = weights->goal_weight / (1 + miss / square(weights->goal_scale));
    for (size_t i = 0; i < COUNT_OF(residuals); i++) {
        add_to_model(sum->model, residuals[i] != 0 ? weight : 0, residuals[i], &slopes[i]);
    }
    return sqrt(miss);
}

static void add_surroundings(KnotSum *sum, const CostChoices *choices, size_t k)
{
    const Knot *knot = &sum->problem->knots[k];
    bool is_after_goal = choices->goal_knot > 0 && k > choices->goal_knot &&
                         sum->problem->knots[choices->goal_knot].is_in_window;
    sum->scale *= is_after_goal ? sum->weights->after_goal_share : 1;
    add_edges(sum, knot->time - knot[-1].time);
    if (!is_after_goal) {
        add_road_end(sum);
    }
    Box ego = vehicle_footprint(&sum->problem->mission->vehicle, sum->pose);
    for (size_t i = 0; i < knot->count; i++) {
        add_occupant(sum, &ego, &knot->occupants[i]);
    }
    for (int i = 0; i < 2; i++) {
        if (choices->neighbors[k][i] != NULL) {
            add_headway(sum, choices->neighbors[k][i], i == 0);
        }
    }
    sum->has_impact = sum->has_impact && !is_after_goal;
    sum->hazard = is_after_goal ? 0 : sum->hazard;
}

static CorridorFix locate_knot(const SpacetimeProblem *problem, const BicycleMotion *motion,
                               size_t k, Vec2 center)
{
    double s = motion->places[k > 0 ? k - 1 : 0].s;
    if (k > 0) {
        s += motion->points[k].at[BICYCLE_SPEED] * (motion->times[k] - motion->times[k - 1]);
    }
    s = corridor_locate(&problem->corridor, center, s).place.s;
    return corridor_locate(&problem->corridor, center, s);
}

void spacetime_locate(const SpacetimeProblem *problem, BicycleMotion *motion)
{
    for (size_t k = 0; k < motion->count; k++) {
        Pose pose = bicycle_pose(&problem->mission->vehicle, &motion->points[k]);
        motion->places[k] = locate_knot(problem, motion, k, pose.position).place;
    }
}

void spacetime_cost(const SpacetimeProblem *problem, const CostChoices *choices,
                    BicycleMotion *motion, double bound, KnotModel *models)
{
    motion->cost = motion->hazard = motion->goal_miss = 0;
    motion->impact_time = INFINITY;
    for (size_t k = 0; k < motion->count && !(motion->cost > bound); k++) {
        KnotSum sum = {
            .problem = problem,
            .weights = &problem->settings->weights,
            .z = motion->points[k].at,
            .pose = bicycle_pose(&problem->mission->vehicle, &motion->points[k]),
            .scale = k == 0 ? motion->times[1] - motion->times[0] : KNOT_STEP,
            .stiffness = choices->stiffness,
            .model = &models[k],
        };
        models[k] = (KnotModel){{0}, {{0}}};
        double wheelbase = vehicle_wheelbase(&problem->mission->vehicle);
        sum.curvature = tan(sum.z[BICYCLE_STEER]) / wheelbase;
        sum.curvature_per_steer = (1 + square(sum.curvature * wheelbase)) / wheelbase;
        sum.fix = locate_knot(problem, motion, k, sum.pose.position);
        motion->places[k] = sum.fix.place;
        add_longitudinal(&sum);
        add_lateral(&sum);
        if (k > 0) {
            add_lanes(&sum);
            add_surroundings(&sum, choices, k);
        }
        if (k > 0 && k == choices->goal_knot && choices->goal_is_due) {
            motion->goal_miss = add_goal(&sum, excess_at(problem, motion, k));
        }
        motion->cost += sum.cost;
        motion->hazard += sum.hazard;
        motion->impact_time =
            lesser(motion->impact_time, sum.has_impact ? motion->times[k] : INFINITY);
    }
}

static void choose_neighbors(const SpacetimeProblem *problem, const Knot *knot, Frenet place,
                             const Occupant *neighbors[2])
{
    double nearest[2] = {INFINITY, INFINITY};
    neighbors[0] = neighbors[1] = NULL;
    for (const Occupant *other = knot->occupants; other < knot->occupants + knot->count; other++) {
        double across = fabs(other->place.d - place.d) - other->extent.d -
                        0.5 * problem->mission->vehicle.width;
        double along = fabs(other->place.s - place.s) - other->extent.s;
        int behind = other->place.s < place.s;
        if (across < 0 && other->rate.s > -WRONG_WAY_SPEED && along < nearest[behind] &&
            (behind || !other->follows)) {
            nearest[behind] = along;
            neighbors[behind] = other;
        }
    }
}

/* The goal is aimed for at the knot that comes nearest to it. A plan that passes the place before
 * the window opens is held back at its end. */
void spacetime_choose(const SpacetimeProblem *problem, const BicycleMotion *motion,
                      CostChoices *choices)
{
    size_t last = motion->count - 1;
    double least = INFINITY;
    choices->goal_is_due = goal_is_due(problem, motion->places[last].s);
    choices->goal_knot = last;
    for (size_t k = 1; k <= last; k++) {
        const Knot *knot = &problem->knots[k];
        choose_neighbors(problem, knot, motion->places[k], choices->neighbors[k]);
        double miss =
            knot->is_in_window ? goal_excess_squared(excess_at(problem, motion, k)) : INFINITY;
        if (miss < least) {
            least = miss;
            choices->goal_knot = k;
        }
    }
    choices->goal_is_due = choices->goal_is_due || (least == 0 && isfinite(problem->goal.s.high));
    if (!choices->goal_is_due && least > 0) {
        choices->goal_knot = 0;
    }
}
