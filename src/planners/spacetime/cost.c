#include "planners/spacetime/cost.h"

#include "planners/spacetime/hazards.h"

/* Speed counts in full up to 60 degrees from the road's direction, and against it counts as
 * negative. */
static void add_speed_error(KnotSum *sum)
{
    double speed = sum->z[BICYCLE_SPEED];
    Vec2 facing = vec_to_frame(sum->pose.facing, sum->fix.tangent);
    double share = lesser(2 * facing.x, 1);
    WantedSpeedAt wanted = wanted_speed_at(&sum->problem->wanted, sum->fix.place.s);
    double error = share * speed - wanted.speed;
    double scale = speed_error_scale(sum->problem, error);
    BicyclePoint slope = s_slope(sum, -scale * wanted.slope);
    slope.at[BICYCLE_SPEED] = scale * share;
    slope.at[BICYCLE_HEADING] -= share < 1 ? scale * speed * 2 * facing.y : 0;
    add_residual(sum, PENALTY(sum->weights, speed), scale * error, slope);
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

    add_speed_error(sum);
    /* Reversing could undo a contact, so it has to cost more than that. */
    add_bound(sum, stiff(sum, (Penalty){weights->contact_weight, INFINITY}), speed,
              (Interval){0, mission->vehicle.max_speed}, unit_slope(BICYCLE_SPEED));

    double drive = lesser(problem->limits.accel,
                          vehicle_accel_limit(&mission->vehicle, mission->friction, speed));
    BicyclePoint slope = unit_slope(BICYCLE_ACCEL);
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

static void add_headway(KnotSum *sum, const Occupant *other, bool is_ahead)
{
    const SpacetimeSettings *settings = sum->problem->settings;
    double sign = is_ahead ? 1 : -1;
    double gap = sign * (other->place.s - sum->fix.place.s) - other->extent.s -
                 0.5 * sum->problem->mission->vehicle.length;
    BicyclePoint slope = s_slope(sum, -sign);
    slope.at[BICYCLE_SPEED] = is_ahead ? -settings->time_gap : 0;
    add_bound(sum, PENALTY(sum->weights, headway),
              gap - wanted_gap(sum->problem, other, is_ahead, sum->z[BICYCLE_SPEED]), at_least(0),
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
    bool is_after_goal = k > choices->final_knot;
    sum->scale *= is_after_goal ? sum->weights->after_goal_share : 1;
    spacetime_add_edges(sum, knot->time - knot[-1].time);
    if (!is_after_goal) {
        spacetime_add_road_end(sum);
    }
    spacetime_add_occupants(sum, knot);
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

/* Asks the goal itself, since the region has margins, and may only lie near a goal off the road. */
static bool meets_goal(const SpacetimeProblem *problem, const BicycleMotion *motion, size_t k)
{
    const Goal *goal = &problem->mission->goal;
    const double *z = motion->points[k].at;
    Vec2 center = bicycle_pose(&problem->mission->vehicle, &motion->points[k]).position;
    if (goal->kind == GOAL_STATES) {
        return goal_is_met(goal, problem->knots[k].time, center, z[BICYCLE_HEADING],
                           greater(z[BICYCLE_SPEED], 0));
    }
    if (goal->kind == GOAL_DISC) {
        return vec_distance(center, goal->position) <= goal->radius;
    }
    return goal->kind == GOAL_STATION && motion->places[k].s >= goal->s;
}

/* A run that misses its goal goes on until the last window has closed. */
static size_t final_knot_of(const SpacetimeProblem *problem, const BicycleMotion *motion,
                            size_t goal_knot)
{
    if (goal_knot > 0 && meets_goal(problem, motion, goal_knot)) {
        return goal_knot;
    }
    size_t k = 1;
    while (k + 1 < motion->count && problem->knots[k].time < problem->goal.last_close - 1e-6) {
        k++;
    }
    return k;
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
    choices->final_knot = final_knot_of(problem, motion, choices->goal_knot);
}
