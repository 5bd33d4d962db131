#include "planners/frenet/in_line_cost.h"

#include "planners/frenet/obstacle_rows.h"

/* For the braking that a leader will call for. Past the grip, for the impact that is left. */
static double braking_cost(const FrenetCycle *cycle, double gap, double closing)
{
    const FrenetTrafficSettings *traffic = &cycle->settings->traffic;
    double room =
        greater(gap - traffic->late_braking_gap_share * frenet_following_gap(cycle, 0), 1);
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
static double imminence(const FrenetCycle *cycle, double gap, double closing)
{
    double reach = closing * cycle->settings->traffic.imminent_time;
    return greater(gap, 0) < reach ? 1 - greater(gap, 0) / reach : 0;
}

/* `s` and `speed` are the profile's as the horizon ends. */
static EndCost cost_beyond_horizon(const FrenetCycle *cycle, const FrenetObstacle *predicted,
                                   double s, double speed)
{
    const FrenetTrafficSettings *traffic = &cycle->settings->traffic;
    const FrenetObstacleState *last = &predicted->at[FRENET_STEPS];
    EndCost end = {predicted->rows.d[FRENET_STEPS], predicted->rows.reach_d[FRENET_STEPS], 0, 0};
    double gap = fabs(last->place.s - s) - last->reach.s - cycle->params.half_length;
    double cost = 0;
    if (last->place.s <= s) {
        double closing = last->speed - greater(speed, cycle->params.wanted_speed);
        cost = traffic->caught_up_cost * imminence(cycle, gap, closing);
    } else if (!predicted->is_follower) {
        double closing = speed - greater(last->speed, -speed);
        cost = closing > 0 ? braking_cost(cycle, gap, closing) : 0;
        if (last->speed < -traffic->head_on_min_speed) {
            cost += traffic->head_on_cost * imminence(cycle, gap, speed - last->speed);
        }
        end.delay = (float)predicted->delay_cost;
    }
    /* No discount for the time: this stands for all that comes later. */
    end.cost = (float)(predicted->weight * cycle->time_weights[true][FRENET_STEPS] * cost);
    return end;
}

double frenet_pull_out_station(const FrenetCycle *cycle)
{
    const FrenetObstacle *leader = cycle->leader;
    if (leader == NULL || !leader->is_standing ||
        cycle->start.longitudinal.speed >= cycle->settings->low_speed) {
        return NAN;
    }
    return greater(leader->at[0].place.s - leader->at[0].reach.s - cycle->origin,
                   cycle->settings->traffic.pull_out_min_lengths * 2 * cycle->params.half_length);
}

static HeadwayParams headway_params_of(const FrenetCycle *cycle)
{
    const FrenetTrafficSettings *traffic = &cycle->settings->traffic;
    return (HeadwayParams){
        .standstill_gap = (float)frenet_following_gap(cycle, 0),
        .time_headway = (float)(cycle->gap_scale * cycle->settings->time_headway),
        .leader_gap_weight = (float)traffic->leader_gap_weight,
        .leader_gap_linear_share = (float)traffic->leader_gap_linear_share,
        .follower_gap_weight = (float)traffic->follower_gap_weight,
        .follower_gap = (float)traffic->follower_gap,
        .follower_headway = (float)traffic->follower_headway,
        .follower_closing_time = (float)traffic->follower_closing_time,
        .in_line_margin = (float)traffic->in_line_margin,
        .in_line_sharpness = (float)traffic->in_line_sharpness,
    };
}

static bool is_ever_in_line(const FrenetCycle *cycle, const FrenetObstacle *predicted,
                            const OffsetTable *offsets)
{
    return interval_gap(predicted->d, (Interval){offsets->range.low, offsets->range.high}) <
           cycle->params.half_width + cycle->settings->traffic.in_line_margin;
}

void frenet_add_in_line_cost(const FrenetCycle *cycle, const ProfileRows *profile,
                             const OffsetTable *offsets, double budget, float *costs)
{
    const HeadwayParams params = headway_params_of(cycle);
    const FrenetObstacle *in_line[FRENET_MAX_OBSTACLES];
    EndCost ends[FRENET_MAX_OBSTACLES];
    size_t count = 0;
    size_t end_count = 0;
    for (size_t i = 0; i < cycle->obstacles.count; i++) {
        const FrenetObstacle *predicted = in_line[count] = &cycle->obstacles.items[i];
        if (!is_ever_in_line(cycle, predicted, offsets)) {
            continue;
        }
        count++;
        if (predicted->at[FRENET_STEPS].in_line) {
            EndCost end = ends[end_count] =
                cost_beyond_horizon(cycle, predicted, cycle->origin + profile->s[FRENET_STEPS],
                                    profile->speed[FRENET_STEPS]);
            end_count += end.cost > 0 || end.delay > 0;
        }
    }
    cycle->traffic_kernels->add_end_costs(costs, offsets, ends, end_count, &params);
    if (frenet_least_cost(costs, offsets->count) >= budget) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        cycle->traffic_kernels->add_headway(costs, offsets, &in_line[i]->rows, profile, &params);
    }
}
