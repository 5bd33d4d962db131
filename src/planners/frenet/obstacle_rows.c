#include "planners/frenet/obstacle_rows.h"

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

static void fill_rows(const FrenetCycle *cycle, FrenetObstacle *predicted)
{
    const KernelParams *params = &cycle->params;
    FrenetObstacleRows *rows = &predicted->rows;
    double rim =
        predicted->radius +
        greater(greater(params->comfort_clearance, params->min_clearance),
                greater(predicted->comfort[FRENET_LEFT], predicted->comfort[FRENET_RIGHT]));
    rows->range_across = (float)(predicted->half_width + rim);
    for (int k = 0; k < FRENET_PADDED_POINTS; k++) {
        rows->range_along[k] = -INFINITY;
    }
    for (int k = 1; k < FRENET_POINTS; k++) {
        const FrenetObstacleState *at = &predicted->at[k];
        rows->s[k] = (float)(at->place.s - cycle->origin);
        rows->d[k] = (float)at->place.d;
        rows->speed[k] = (float)at->speed;
        rows->reach_s[k] = (float)at->reach.s + params->half_length;
        rows->reach_d[k] = (float)at->reach.d + params->half_width;
        rows->headway_weight[k] =
            at->in_line ? (float)(params->step * frenet_time_weight(cycle, predicted, k)) : 0;
        rows->x[k] = (float)(at->pose.position.x - cycle->origin_position.x);
        rows->y[k] = (float)(at->pose.position.y - cycle->origin_position.y);
        rows->axis_x[k] = (float)at->pose.facing.x;
        rows->axis_y[k] = (float)at->pose.facing.y;
        rows->velocity_x[k] = (float)at->velocity.x;
        rows->velocity_y[k] = (float)at->velocity.y;
        rows->range_along[k] =
            (float)(predicted->half_length +
                    (at->in_line ? rim : greater(rim, frenet_path_length(cycle, at, k))));
    }
}

void frenet_fill_obstacle_rows(FrenetCycle *cycle)
{
    const FrenetSettings *settings = cycle->settings;
    for (int k = 0; k < FRENET_POINTS; k++) {
        double time = (double)cycle->params.step * k;
        double weight = frenet_is_after_goal(cycle, time) ? settings->goal.after_goal_weight : 1;
        cycle->time_weights[true][k] = weight;
        cycle->time_weights[false][k] =
            weight / (1 + square(time / settings->traffic.traffic_discount_time));
    }
    for (size_t i = 0; i < cycle->obstacles.count; i++) {
        FrenetObstacle *predicted = &cycle->obstacles.items[i];
        fill_rows(cycle, predicted);
        predicted->delay_cost =
            predicted->is_likely ? delay_cost(cycle, &predicted->at[FRENET_STEPS]) : 0;
    }
}
