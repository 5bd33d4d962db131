#include "planners/frenet/contact_cost.h"

#include "planners/frenet/obstacle_rows.h"

/* A follower may yet brake, a fork may not be taken, and a timed goal ends the drive. */
static bool contact_rejects(const FrenetCycle *cycle, const FrenetObstacle *predicted, double time)
{
    return predicted->is_likely && !predicted->is_follower && !frenet_is_after_goal(cycle, time);
}

static NearbyObstacle nearby_at(const FrenetCycle *cycle, const FrenetObstacle *predicted,
                                const ProfilePoint *point, int k)
{
    const FrenetTrafficSettings *traffic = &cycle->settings->traffic;
    const KernelParams *params = &cycle->params;
    const FrenetObstacleState *at = &predicted->at[k];
    double time = (double)params->step * k;
    Vec2 place = vec_to_frame(vec_sub(at->pose.position, point->position), point->tangent);
    Vec2 closing = vec_to_frame(at->velocity, point->tangent);
    closing.x -= point->speed;
    Vec2 sweep = vec_scale(closing, 0.5 * params->step);
    Vec2 axis = vec_to_frame(at->pose.facing, point->tangent);
    bool rejects = contact_rejects(cycle, predicted, time);
    double weight = params->step * frenet_time_weight(cycle, predicted, k);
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
    return (NearbyObstacle){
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
        .contact_cost = (float)(frenet_time_weight(cycle, predicted, k) * contact),
        .near_cost =
            (float)(weight * traffic->nearness_weight *
                    (predicted->is_standing ? cycle->caution : 1) *
                    (impact + (predicted->is_standing ? traffic->standing_nearness_share : 1))),
        .per_comfort_right = (float)(1 / greater(predicted->comfort[FRENET_RIGHT], least_comfort)),
        .per_comfort_left = (float)(1 / greater(predicted->comfort[FRENET_LEFT], least_comfort)),
        .path_cost = at->in_line ? 0 : (float)(weight * path_weight),
        .per_path_length = at->in_line ? 0 : (float)(1 / frenet_path_length(cycle, at, k)),
        .rejects = rejects ? 1 : 0,
    };
}

static BatchRows rows_of(const FrenetCycle *cycle, const EvaluatedBatch *evaluated)
{
    BatchRows rows = {.offsets = evaluated->offsets, .turn = evaluated->turn};
    for (int k = 1; k < FRENET_POINTS; k++) {
        const ProfilePoint *point = &evaluated->points[k];
        rows.x[k] = (float)(point->position.x - cycle->origin_position.x);
        rows.y[k] = (float)(point->position.y - cycle->origin_position.y);
        rows.tangent_x[k] = (float)point->tangent.x;
        rows.tangent_y[k] = (float)point->tangent.y;
        rows.speed[k] = (float)point->speed;
    }
    return rows;
}

void frenet_add_contact_cost(const FrenetCycle *cycle, const FrenetKernels *kernels,
                             const EvaluatedBatch *evaluated)
{
    const BatchRows rows = rows_of(cycle, evaluated);
    for (size_t i = 0; i < cycle->obstacles.count; i++) {
        const FrenetObstacle *predicted = &cycle->obstacles.items[i];
        int is_near[FRENET_PADDED_POINTS];
        if (!cycle->traffic_kernels->mark_near(is_near, &predicted->rows, &rows, &cycle->params)) {
            continue;
        }
        NearbyObstacle nearby[FRENET_STEPS];
        size_t count = 0;
        for (int k = 1; k < FRENET_POINTS; k++) {
            if (is_near[k]) {
                nearby[count++] = nearby_at(cycle, predicted, &evaluated->points[k], k);
            }
        }
        kernels->check_contact(evaluated->batch, nearby, count, &cycle->params);
    }
}
