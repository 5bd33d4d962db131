#include "planners/frenet/traffic_cost.h"

/* m beside the body beyond which nothing is in line with it; in_line_margin is never more. */
static const float in_line_range = 1;

static bool is_after_goal(const FrenetCycle *cycle, double time)
{
    return cycle->goal.is_set &&
           time > cycle->goal.time.high + cycle->settings->goal.goal_overrun_time;
}

/* The factor on an obstacle's costs: a prediction counts less the further ahead it is. */
static double time_weight(const FrenetCycle *cycle, const FrenetObstacle *predicted, double time)
{
    double weight = predicted->weight *
                    (is_after_goal(cycle, time) ? cycle->settings->goal.after_goal_weight : 1);
    return predicted->is_standing
               ? weight
               : weight / (1 + square(time / cycle->settings->traffic.traffic_discount_time));
}

/* A follower may yet brake, a fork may not be taken, and a timed goal ends the drive. */
static bool contact_rejects(const FrenetCycle *cycle, const FrenetObstacle *predicted, double time)
{
    return predicted->is_likely && !predicted->is_follower && !is_after_goal(cycle, time);
}

/* False if no candidate of the batch is near the obstacle at point k. */
static bool find_nearby(const FrenetCycle *cycle, const FrenetObstacle *predicted,
                        const EvaluatedBatch *evaluated, int k, NearbyObstacle *nearby)
{
    const FrenetTrafficSettings *traffic = &cycle->settings->traffic;
    const ProfilePoint *point = &evaluated->points[k];
    const KernelParams *params = &cycle->params;
    const FrenetObstacleState *at = &predicted->at[k];
    double time = (double)params->step * k;
    Vec2 place = vec_to_frame(vec_sub(at->pose.position, point->position), point->tangent);
    Vec2 closing = vec_to_frame(at->velocity, point->tangent);
    closing.x -= point->speed;
    Vec2 sweep = vec_scale(closing, 0.5 * params->step);
    double path_length = at->in_line ? 0
                                     : traffic->crossing_path_length +
                                           traffic->crossing_path_growth * time +
                                           traffic->crossing_path_time * vec_length(at->velocity);
    double range =
        predicted->half_length + predicted->half_width + predicted->radius + params->half_length +
        greater(params->comfort_clearance, predicted->comfort[FRENET_LEFT]) + path_length;
    if (fabs(place.x) > range + fabs(sweep.x) ||
        interval_gap(evaluated->offset_range, (Interval){place.y, place.y}) >
            range + fabs(sweep.y)) {
        return false;
    }
    Vec2 axis = vec_to_frame(at->pose.facing, point->tangent);
    bool rejects = contact_rejects(cycle, predicted, time);
    double weight = params->step * time_weight(cycle, predicted, time);
    double impact = vec_length(closing) / traffic->contact_impact_speed;
    double contact =
        (1 + square(impact)) * (rejects ? traffic->contact_cost
                                        : traffic->unsure_contact_cost /
                                              (1 + square(time / traffic->traffic_discount_time)));
    /* A pedestrian's path is short and soon crossed, so its cost has to be higher. */
    bool walks = predicted->is_vulnerable && vec_length(at->velocity) < traffic->walking_speed;
    double path_weight =
        traffic->crossing_path_weight * (walks ? traffic->pedestrian_path_factor : 1);
    double least_comfort =
        params->comfort_clearance * lesser(point->speed / traffic->narrow_gap_speed, 1);
    *nearby = (NearbyObstacle){
        .point = k,
        .x = (float)place.x,
        .y = (float)place.y,
        .axis_x = (float)axis.x,
        .axis_y = (float)axis.y,
        .half_length = (float)predicted->half_length,
        .half_width = (float)predicted->half_width,
        .radius = (float)predicted->radius,
        .sweep_x = (float)sweep.x,
        .sweep_y = (float)sweep.y,
        .clearance = params->min_clearance,
        .contact_cost = (float)(time_weight(cycle, predicted, time) * contact),
        .near_cost =
            (float)(weight * traffic->nearness_weight *
                    (predicted->is_standing ? cycle->caution : 1) *
                    (impact + (predicted->is_standing ? traffic->standing_nearness_share : 1))),
        .per_comfort_right = (float)(1 / greater(predicted->comfort[FRENET_RIGHT], least_comfort)),
        .per_comfort_left = (float)(1 / greater(predicted->comfort[FRENET_LEFT], least_comfort)),
        .path_cost = at->in_line ? 0 : (float)(weight * path_weight),
        .per_path_length = at->in_line ? 0 : (float)(1 / path_length),
        .rejects = rejects ? 1 : 0,
    };
    return true;
}

static InLineCost in_line_cost(const FrenetCycle *cycle, const FrenetObstacleState *at, int k,
                               double cost)
{
    return (InLineCost){k, (float)at->place.d, (float)at->reach.d + cycle->params.half_width,
                        (float)cost, 0};
}

static double bumper_gap(const FrenetCycle *cycle, const FrenetObstacleState *at, double s)
{
    return fabs(at->place.s - s) - at->reach.s - cycle->params.half_length;
}

/* Per second, for being too close behind a leader or in front of a follower. */
static double headway_cost(const FrenetCycle *cycle, const FrenetObstacleState *at,
                           const ProfilePoint *point)
{
    const FrenetTrafficSettings *traffic = &cycle->settings->traffic;
    double gap = greater(bumper_gap(cycle, at, point->s), 0);
    if (at->place.s > point->s) {
        double wanted = frenet_following_gap(cycle, point->speed + greater(-at->speed, 0));
        double lack = greater(1 - gap / wanted, 0);
        return traffic->leader_gap_weight * lack * (lack + traffic->leader_gap_linear_share);
    }
    double wanted = traffic->follower_gap + traffic->follower_headway * at->speed +
                    traffic->follower_closing_time * greater(at->speed - point->speed, 0);
    return at->speed > 0 && gap < wanted ? traffic->follower_gap_weight * square(1 - gap / wanted)
                                         : 0;
}

/* For the progress that would be lost behind a leader, as against driving at the wanted speed. */
static double delay_cost(const FrenetCycle *cycle, const FrenetObstacleState *last)
{
    const FrenetSettings *settings = cycle->settings;
    const FrenetTrafficSettings *traffic = &settings->traffic;
    double free = cycle->params.wanted_speed * traffic->lane_comparison_time;
    if (cycle->goal.is_set) {
        free = lesser(free, cycle->params.wanted_speed *
                                greater(cycle->goal.time.high, settings->horizon));
    }
    double time = free / greater(cycle->params.wanted_speed, 0.1);
    double held = last->place.s - last->reach.s - cycle->origin +
                  last->speed * (time - settings->horizon) -
                  frenet_following_gap(cycle, greater(last->speed, 0));
    double loss = clamp(1 - held / greater(free, 0.1), 0, 1);
    return settings->overtake_weight * loss / (loss + traffic->half_cost_progress_loss);
}

/* For the braking that a leader will call for. Past the grip, for the impact that is left. */
static double braking_cost(const FrenetCycle *cycle, const FrenetObstacleState *last,
                           const ProfilePoint *point)
{
    const FrenetTrafficSettings *traffic = &cycle->settings->traffic;
    double closing = greater(point->speed - greater(last->speed, -point->speed), 0);
    double room = greater(bumper_gap(cycle, last, point->s) -
                              traffic->late_braking_gap_share * frenet_following_gap(cycle, 0),
                          1);
    double most = lesser(cycle->params.grip, cycle->params.max_decel);
    /* Braking costs more where there is little grip. */
    double scale =
        greater(1, traffic->late_braking_grip_ratio * traffic->late_braking_free_decel / most);
    double needed = lesser(square(closing) / (2 * room), most);
    double impact2 =
        greater(square(closing) - 2 * most * room, 0) / square(traffic->contact_impact_speed);
    return traffic->late_braking_weight *
               square(greater(scale * needed - traffic->late_braking_free_decel, 0)) +
           traffic->late_impact_share * traffic->contact_cost * impact2;
}

/* From 1 for an obstacle that arrives as the horizon ends, to 0 for one imminent_time later. */
static double imminence(const FrenetCycle *cycle, const FrenetObstacleState *last,
                        const ProfilePoint *point, double closing)
{
    double gap = greater(bumper_gap(cycle, last, point->s), 0);
    return closing > 0 ? greater(1 - gap / (closing * cycle->settings->traffic.imminent_time), 0)
                       : 0;
}

static InLineCost cost_beyond_horizon(const FrenetCycle *cycle, const FrenetObstacle *predicted,
                                      const ProfilePoint *point)
{
    const FrenetTrafficSettings *traffic = &cycle->settings->traffic;
    const FrenetObstacleState *last = &predicted->at[FRENET_STEPS];
    InLineCost in_line = in_line_cost(cycle, last, FRENET_STEPS, 0);
    double weight = predicted->weight * (is_after_goal(cycle, cycle->settings->horizon)
                                             ? cycle->settings->goal.after_goal_weight
                                             : 1);
    if (last->place.s <= point->s) {
        double closing = last->speed - greater(point->speed, cycle->params.wanted_speed);
        in_line.cost =
            (float)(weight * traffic->caught_up_cost * imminence(cycle, last, point, closing));
    } else if (!predicted->is_follower) {
        double head_on = last->speed < -traffic->head_on_min_speed
                             ? imminence(cycle, last, point, point->speed - last->speed)
                             : 0;
        in_line.cost =
            (float)(weight * (braking_cost(cycle, last, point) + traffic->head_on_cost * head_on));
        in_line.delay = predicted->is_likely ? (float)delay_cost(cycle, last) : 0;
    }
    return in_line;
}

static size_t list_in_line_costs(const FrenetCycle *cycle, const FrenetObstacle *predicted,
                                 const ProfilePoint *points, InLineCost *in_line_costs)
{
    double step = cycle->params.step;
    size_t count = 0;
    for (int k = 1; k < FRENET_POINTS; k++) {
        const FrenetObstacleState *at = &predicted->at[k];
        double cost = at->in_line ? headway_cost(cycle, at, &points[k]) : 0;
        if (cost > 0) {
            in_line_costs[count++] =
                in_line_cost(cycle, at, k, cost * step * time_weight(cycle, predicted, step * k));
        }
    }
    if (predicted->at[FRENET_STEPS].in_line) {
        in_line_costs[count++] = cost_beyond_horizon(cycle, predicted, &points[FRENET_STEPS]);
    }
    return count;
}

/* Pulling out from behind a standing leader takes longer than the horizon. So at low speed, a
 * candidate's lane is judged by its offset at the leader's station, whenever it gets there. */
static bool find_pull_out_offsets(const FrenetCycle *cycle, const FrenetKernels *kernels,
                                  const EvaluatedBatch *evaluated)
{
    const FrenetObstacle *leader = cycle->leader;
    if (evaluated->paths == NULL || leader == NULL || !leader->is_standing ||
        cycle->start.longitudinal.speed >= cycle->settings->low_speed) {
        return false;
    }
    double there = leader->at[0].place.s - leader->at[0].reach.s - cycle->origin;
    kernels->offsets_at(evaluated->batch, evaluated->paths,
                        (float)greater(there, cycle->settings->traffic.pull_out_min_lengths * 2 *
                                                  cycle->params.half_length));
    return true;
}

static void check_obstacle(const FrenetCycle *cycle, const FrenetKernels *kernels,
                           const FrenetObstacle *predicted, const EvaluatedBatch *evaluated)
{
    NearbyObstacle nearby[FRENET_STEPS];
    size_t count = 0;
    for (int k = 1; k < FRENET_POINTS; k++) {
        count += find_nearby(cycle, predicted, evaluated, k, &nearby[count]);
    }
    if (count > 0) {
        kernels->check_contact(evaluated->batch, nearby, count, &cycle->params);
    }
}

void frenet_add_traffic_cost(const FrenetCycle *cycle, const FrenetKernels *kernels,
                             const EvaluatedBatch *evaluated)
{
    CandidateBatch *batch = evaluated->batch;
    bool pulls_out = find_pull_out_offsets(cycle, kernels, evaluated);
    for (size_t i = 0; i < cycle->obstacles.count; i++) {
        const FrenetObstacle *predicted = &cycle->obstacles.items[i];
        check_obstacle(cycle, kernels, predicted, evaluated);
        if (pulls_out || interval_gap(predicted->d, evaluated->offset_range) <
                             cycle->params.half_width + in_line_range) {
            InLineCost in_line_costs[FRENET_POINTS];
            size_t count = list_in_line_costs(cycle, predicted, evaluated->points, in_line_costs);
            for (size_t n = 0; pulls_out && n < count; n++) {
                in_line_costs[n].point = FRENET_POINTS;
            }
            kernels->add_in_line(batch, in_line_costs, count, &cycle->params);
        }
    }
    for (size_t j = 0; j < batch->count; j++) {
        batch->cost[j] += batch->delay[j];
    }
}
