#include "planners/spacetime/coarse.h"

#include "planners/spacetime/coarse_traffic.h"

/* The coarse model cannot cut a bend or place its body finely, so what the optimiser can mend
 * counts for less. */
static const double coarse_limit_share = 0.01, coarse_edge_share = 0.02;

static const double swerve_urgency = 2; /* how much quicker than an ordinary move it is */

/* What a batch needs on its way from knot to knot, with an element for each move. */
typedef struct {
    double move_accel[COARSE_MAX_MOVES], offset[COARSE_MAX_MOVES], urgency[COARSE_MAX_MOVES];
    double drift_rate[COARSE_MAX_MOVES]; /* d2d/dt2 */

    /* The road where it is. */
    double wanted_speed[COARSE_MAX_MOVES], curvature[COARSE_MAX_MOVES];
    double lane[COARSE_MAX_MOVES];  /* the nearest centre */
    double inset[COARSE_MAX_MOVES]; /* of the body from the edges */

    double hazard[COARSE_MAX_MOVES]; /* cost per second */
} CoarseWork;

SIMD_BODY CoarseState advance(const SpacetimeProblem *problem, CoarseState from, double accel,
                              double offset, double urgency, double curvature, double step)
{
    const SpacetimeSettings *settings = problem->settings;
    const Vehicle *vehicle = &problem->mission->vehicle;
    double speed = clamp(from.speed + accel * step, 0, vehicle->max_speed);
    double most = lesser(urgency * settings->lateral_speed, settings->lateral_slope * speed);
    double wanted = clamp(urgency * (offset - from.place.d) / settings->lateral_time, -most, most);
    double steer = problem->limits.steer_rate * settings->lateral_time / swerve_urgency;
    double swerving = square(speed) * steer / vehicle_wheelbase(vehicle);
    double lat_accel = greater(urgency > 1 ? swerving : 0, settings->lateral_accel);
    double change = lesser(lat_accel, 0.7 * problem->limits.grip) * step;
    double drift = clamp(from.drift + clamp(wanted - from.drift, -change, change), -speed, speed);
    double scale = greater(1 - curvature * from.place.d, 0.3);
    return (CoarseState){{from.place.s + 0.5 * (from.speed + speed) * step / scale,
                          from.place.d + 0.5 * (from.drift + drift) * step},
                         speed,
                         (speed - from.speed) / step,
                         drift};
}

static double urgency_of(CoarseMove move)
{
    return move.is_swerve ? swerve_urgency : 1;
}

CoarseState coarse_step(const SpacetimeProblem *problem, CoarseState from, CoarseMove move,
                        size_t k)
{
    return advance(problem, from, move.accel, move.offset, urgency_of(move),
                   wanted_speed_at(&problem->wanted, from.place.s).curvature,
                   problem->knots[k].time - problem->knots[k - 1].time);
}

double coarse_squared_miss(const SpacetimeProblem *problem, const CoarseState *state)
{
    return goal_excess_squared(goal_region_excess(&problem->goal, &problem->settings->weights,
                                                  state->place, state->speed, NAN));
}

SIMD_BODY void start_batch(const SpacetimeProblem *problem, CoarseProgress from,
                           CoarseBatch *restrict batch, CoarseWork *restrict work)
{
    WantedSpeedAt wanted = wanted_speed_at(&problem->wanted, from.state.place.s);
    double jerk_weight = problem->settings->weights.jerk_weight;
    size_t count = coarse_padded_count(batch->count);
    for (size_t i = 0; i < count; i++) {
        CoarseMove move = batch->moves[i < batch->count ? i : 0];
        work->move_accel[i] = move.accel;
        work->offset[i] = move.offset;
        work->urgency[i] = urgency_of(move);
    }
    for (size_t i = 0; i < count; i++) {
        batch->s[i] = from.state.place.s;
        batch->d[i] = from.state.place.d;
        batch->speed[i] = from.state.speed;
        batch->drift[i] = from.state.drift;
        batch->cost[i] =
            from.cost + 0.5 * jerk_weight * square(work->move_accel[i] - from.state.accel);
        batch->miss[i] = from.miss;
        work->wanted_speed[i] = wanted.speed;
        work->curvature[i] = wanted.curvature;
    }
}

SIMD_BODY void advance_batch(const SpacetimeProblem *problem, double step,
                             CoarseBatch *restrict batch, CoarseWork *restrict work)
{
    size_t count = coarse_padded_count(batch->count);
    for (size_t i = 0; i < count; i++) {
        CoarseState from = {{batch->s[i], batch->d[i]}, batch->speed[i], 0, batch->drift[i]};
        CoarseState next = advance(problem, from, work->move_accel[i], work->offset[i],
                                   work->urgency[i], work->curvature[i], step);
        work->drift_rate[i] = (next.drift - from.drift) / step;
        batch->s[i] = next.place.s;
        batch->d[i] = next.place.d;
        batch->speed[i] = next.speed;
        batch->accel[i] = next.accel;
        batch->drift[i] = next.drift;
    }
}

SIMD_BODY void look_up_road(const SpacetimeProblem *problem, double bound,
                            const CoarseBatch *restrict batch, CoarseWork *restrict work)
{
    const Corridor *corridor = &problem->corridor;
    const Road *road = corridor->road;
    double half_length = 0.5 * problem->mission->vehicle.length;
    double half_width = 0.5 * problem->mission->vehicle.width;
    size_t count = coarse_padded_count(batch->count);
    for (size_t i = 0; !problem->wanted.is_uniform && i < count; i++) {
        WantedSpeedAt wanted = wanted_speed_at(&problem->wanted, batch->s[i]);
        work->wanted_speed[i] = wanted.speed;
        work->curvature[i] = wanted.curvature;
    }
    for (size_t i = 0; i < count; i++) {
        work->lane[i] = road_lane_center(road, road_lane_at(road, batch->d[i]));
        work->inset[i] = interval_inset(interval_around(batch->d[i], half_width), road_edges(road));
    }
    for (size_t i = 0; road->map != NULL && i < batch->count; i++) {
        if (batch->cost[i] < bound) {
            Frenet place = {batch->s[i], batch->d[i]};
            Interval body = interval_around(place.d, half_width);
            work->lane[i] = corridor_lane_near(corridor, place);
            work->inset[i] =
                lesser(interval_inset(body, corridor_edges(corridor, place.s).d),
                       interval_inset(body, corridor_edges(corridor, place.s + half_length).d));
        }
    }
}

SIMD_BODY void set_edge_costs(const SpacetimeProblem *problem, const CoarseBatch *restrict batch,
                              CoarseWork *restrict work)
{
    Penalty edge = PENALTY(&problem->settings->weights, edge);
    double clearance = problem->settings->edge_clearance;
    double half_length = 0.5 * problem->mission->vehicle.length;
    double end = road_extent(problem->mission->road).high;
    size_t count = coarse_padded_count(batch->count);
    for (size_t i = 0; i < count; i++) {
        work->hazard[i] = coarse_edge_share * penalty_cost(edge, clearance - work->inset[i]) +
                          penalty_cost(edge, lesser(batch->s[i] + half_length - end, 1));
    }
}

/* Per second. */
SIMD_BODY double driving_cost(const SpacetimeProblem *problem, const CoarseBatch *batch,
                              const CoarseWork *work, size_t i)
{
    const SpacetimeSettings *settings = problem->settings;
    const SpacetimeWeights *weights = &settings->weights;
    double accel = batch->accel[i];
    double error = batch->speed[i] - work->wanted_speed[i];
    double lat_accel = fabs(square(batch->speed[i]) * work->curvature[i] + work->drift_rate[i]);
    double beyond_comfort =
        greater(accel - settings->comfort_accel, -accel - settings->comfort_decel);
    double used_grip = sqrt(square(lat_accel) + square(accel));
    return penalty_cost(PENALTY(weights, speed), fabs(error) * speed_error_scale(problem, error)) +
           penalty_cost(PENALTY(weights, lane), fabs(batch->d[i] - work->lane[i])) +
           penalty_cost(PENALTY(weights, route), fabs(batch->d[i] - problem->mission->home_d)) +
           0.5 * weights->accel_weight * square(accel) +
           0.5 * weights->lat_accel_weight * square(lat_accel) +
           0.5 * weights->lat_jerk_weight * square(work->drift_rate[i]) +
           penalty_cost(PENALTY(weights, discomfort), beyond_comfort) +
           penalty_cost(PENALTY(weights, discomfort), lat_accel - settings->comfort_lat_accel) +
           coarse_limit_share *
               penalty_cost(PENALTY(weights, limit), used_grip - problem->limits.grip);
}

/* Returns how many moves are still below the bound. */
SIMD_BODY size_t add_costs(const SpacetimeProblem *problem, double step, double bound,
                           CoarseBatch *restrict batch, const CoarseWork *restrict work)
{
    double after_goal_share = problem->settings->weights.after_goal_share;
    size_t count = coarse_padded_count(batch->count);
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        double share = batch->miss[i] == 0 ? after_goal_share : 1;
        batch->cost[i] += step * (driving_cost(problem, batch, work, i) + share * work->hazard[i]);
        below += batch->cost[i] < bound;
    }
    return below;
}

/* At a knot within the goal's window. */
static void track_goal(const SpacetimeProblem *problem, const Knot *knot, double bound,
                       CoarseBatch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        if (batch->miss[i] > 0 && batch->cost[i] < bound) {
            CoarseState state = coarse_state_of(batch, i);
            batch->miss[i] = lesser(batch->miss[i], coarse_squared_miss(problem, &state));
            if (knot->time > problem->goal.time.high - 1e-6) {
                batch->cost[i] += goal_miss_cost(&problem->settings->weights, batch->miss[i]);
                batch->miss[i] = 0;
            }
        }
    }
}

SIMD_BODY void drive(const SpacetimeProblem *problem, const CoarseLayer *layer,
                     const CoarseProgress *from, CoarseBatch *restrict batch)
{
    CoarseWork work;
    start_batch(problem, *from, batch, &work);
    for (size_t k = layer->first; k <= layer->last; k++) {
        const Knot *knot = &problem->knots[k];
        double step = knot->time - knot[-1].time;
        advance_batch(problem, step, batch, &work);
        look_up_road(problem, layer->bound, batch, &work);
        set_edge_costs(problem, batch, &work);
        if (knot->count > 0) {
            coarse_add_traffic(problem, layer, knot, batch, work.hazard);
        }
        if (add_costs(problem, step, layer->bound, batch, &work) == 0) {
            return;
        }
        if (knot->is_in_window) {
            track_goal(problem, knot, layer->bound, batch);
        }
    }
}

SIMD_WIDE static void drive_wide(const SpacetimeProblem *problem, const CoarseLayer *layer,
                                 const CoarseProgress *from, CoarseBatch *restrict batch)
{
    drive(problem, layer, from, batch);
}

void coarse_drive(const SpacetimeProblem *problem, const CoarseLayer *layer,
                  const CoarseProgress *from, CoarseBatch *batch)
{
    if (problem->is_wide) {
        drive_wide(problem, layer, from, batch);
    } else {
        drive(problem, layer, from, batch);
    }
}
