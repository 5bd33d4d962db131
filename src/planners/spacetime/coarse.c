#include "planners/spacetime/coarse.h"

/* Contact counts as this deep at least, in m, and more per m/s, lest the search graze its way
 * through. */
static const double least_depth = 0.2, depth_per_speed = 0.2;

/* The coarse model cannot cut a bend or place its body finely, so what the optimiser can mend
 * counts for less. */
static const double coarse_limit_share = 0.01, coarse_edge_share = 0.02,
                    coarse_clearance_share = 0.2;

static const double swerve_urgency = 2; /* how much quicker than an ordinary move it is */

static const double frame_distortion = 0.5; /* m by which a gap in a bend's frame may be too wide */

CoarseState coarse_step(const SpacetimeProblem *problem, CoarseState from, CoarseMove move,
                        size_t k)
{
    const SpacetimeSettings *settings = problem->settings;
    double step = problem->knots[k].time - problem->knots[k - 1].time;
    double speed = clamp(from.speed + move.accel * step, 0, problem->mission->vehicle.max_speed);
    double urgency = move.is_swerve ? swerve_urgency : 1;
    double most = lesser(urgency * settings->lateral_speed, settings->lateral_slope * speed);
    double wanted =
        clamp(urgency * (move.offset - from.place.d) / settings->lateral_time, -most, most);
    double lat_accel = settings->lateral_accel;
    if (move.is_swerve) {
        double steer = problem->limits.steer_rate * settings->lateral_time / urgency;
        lat_accel = greater(square(speed) * steer / vehicle_wheelbase(&problem->mission->vehicle),
                            lat_accel);
    }
    double change = lesser(lat_accel, 0.7 * problem->limits.grip) * step;
    double drift = clamp(from.drift + clamp(wanted - from.drift, -change, change), -speed, speed);
    double curvature = wanted_speed_at(&problem->wanted, from.place.s).curvature;
    double scale = greater(1 - curvature * from.place.d, 0.3);
    return (CoarseState){{from.place.s + 0.5 * (from.speed + speed) * step / scale,
                          from.place.d + 0.5 * (from.drift + drift) * step},
                         speed,
                         (speed - from.speed) / step,
                         drift};
}

double coarse_driving_cost(const SpacetimeProblem *problem, const CoarseState *state,
                           double drift_rate)
{
    const SpacetimeSettings *settings = problem->settings;
    const SpacetimeWeights *weights = &settings->weights;
    WantedSpeedAt wanted = wanted_speed_at(&problem->wanted, state->place.s);
    double error = state->speed - wanted.speed;
    double lat_accel = fabs(square(state->speed) * wanted.curvature + drift_rate);
    double lane = corridor_lane_near(&problem->corridor, state->place);
    double beyond_comfort =
        greater(state->accel - settings->comfort_accel, -state->accel - settings->comfort_decel);
    double used_grip = sqrt(square(lat_accel) + square(state->accel));
    return penalty_cost(PENALTY(weights, speed), fabs(error) * speed_error_scale(problem, error)) +
           penalty_cost(PENALTY(weights, lane), fabs(state->place.d - lane)) +
           penalty_cost(PENALTY(weights, route), fabs(state->place.d - problem->mission->home_d)) +
           0.5 * weights->accel_weight * square(state->accel) +
           0.5 * weights->lat_accel_weight * square(lat_accel) +
           0.5 * weights->lat_jerk_weight * square(drift_rate) +
           penalty_cost(PENALTY(weights, discomfort), beyond_comfort) +
           penalty_cost(PENALTY(weights, discomfort), lat_accel - settings->comfort_lat_accel) +
           coarse_limit_share *
               penalty_cost(PENALTY(weights, limit), used_grip - problem->limits.grip);
}

static double edge_cost(const SpacetimeProblem *problem, Frenet place)
{
    const Vehicle *vehicle = &problem->mission->vehicle;
    Penalty edge = PENALTY(&problem->settings->weights, edge);
    Interval body = interval_around(place.d, 0.5 * vehicle->width);
    double nose = place.s + 0.5 * vehicle->length;
    double inset = lesser(interval_inset(body, corridor_edges(&problem->corridor, place.s).d),
                          interval_inset(body, corridor_edges(&problem->corridor, nose).d));
    return coarse_edge_share * penalty_cost(edge, problem->settings->edge_clearance - inset) +
           penalty_cost(edge, lesser(nose - road_extent(problem->mission->road).high, 1));
}

/* The body trails the path of its centre in a bend. */
static Box coarse_footprint(const SpacetimeProblem *problem, const CoarseState *state,
                            const Knot *knot)
{
    const Vehicle *vehicle = &problem->mission->vehicle;
    FramePoint at = frame_at(&problem->mission->frame, state->place.s);
    double slope = state->drift / greater(state->speed, 1) - vehicle->car.rear_axle * at.curvature;
    Pose pose = {vec_step(at.position, vec_left(at.tangent), state->place.d),
                 vec_from_frame(vec_unit((Vec2){1, slope}, (Vec2){1, 0}), at.tangent)};
    return spacetime_footprint(problem, knot, pose, state->speed);
}

static double occupant_cost(const SpacetimeSettings *settings, double slack, const Box *ego,
                            double speed, const Occupant *other)
{
    Vec2 closing = vec_sub(vec_scale(ego->axis, speed), other->velocity);
    double gap = widest_axis(ego, &other->box, vec_scale(closing, 0.5 * KNOT_STEP)).gap;
    Vec2 across = vec_left(vec_unit(closing, ego->axis));
    gap = slack +
          greater(gap, fabs(vec_dot(vec_sub(ego->center, other->box.center), across)) -
                           box_half_extent(ego, across) - box_half_extent(&other->box, across));
    /* Being run through fast is no better for being brief. */
    double depth = gap < 0 ? least_depth * (1 + depth_per_speed * vec_length(closing)) - gap
                           : coarse_clearance_share * (settings->min_clearance - gap);
    return other->trust *
           (penalty_cost(PENALTY(&settings->weights, nearness), other->wanted_clearance - gap) +
            penalty_cost(PENALTY(&settings->weights, contact), depth));
}

double coarse_hazard_cost(const SpacetimeProblem *problem, double slack, const CoarseState *state,
                          const Knot *knot)
{
    const SpacetimeSettings *settings = problem->settings;
    const Vehicle *vehicle = &problem->mission->vehicle;
    double cost = edge_cost(problem, state->place);
    double headway = 0;
    Box ego = {0}; /* made when it is first needed */
    for (const Occupant *other = knot->occupants; other < knot->occupants + knot->count; other++) {
        double reach = other->wanted_clearance + frame_distortion;
        double across =
            fabs(other->place.d - state->place.d) - other->extent.d - 0.5 * vehicle->width;
        if (across > reach) {
            continue;
        }
        double ahead = other->place.s - state->place.s;
        double along = fabs(ahead) - other->extent.s - 0.5 * vehicle->length;
        if (across < 0 && other->rate.s > -WRONG_WAY_SPEED) {
            headway = greater(headway, wanted_gap(problem, other, ahead > 0, state->speed) -
                                           greater(along, 0));
        }
        if (along < 2 * reach + 0.5 * KNOT_STEP * fabs(state->speed - other->rate.s)) {
            ego = ego.half_length > 0 ? ego : coarse_footprint(problem, state, knot);
            cost += occupant_cost(settings, slack, &ego, state->speed, other);
        }
    }
    return cost + penalty_cost(PENALTY(&settings->weights, headway), headway);
}
