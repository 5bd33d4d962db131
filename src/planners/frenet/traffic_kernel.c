#include "planners/frenet/traffic_kernel.h"

#include "planners/frenet/kernel_math.h"

/* A body's axis is a series, and up to 3% too long. This covers that, and rounding. */
static const float body_margin = 1.05F;

/* Per second, for being too close behind a leader or in front of a follower. */
SIMD_BODY float headway_cost(const HeadwayParams *params, float ahead, float reach, float its_speed,
                             float speed)
{
    float behind_leader =
        params->standstill_gap + params->time_headway * (speed + positive_part(-its_speed));
    float before_follower = params->follower_gap +
                            params->follower_headway * positive_part(its_speed) +
                            params->follower_closing_time * positive_part(its_speed - speed);
    float gap = positive_part(fabsf(ahead) - reach);
    float lack = positive_part(1 - gap / (ahead > 0 ? behind_leader : before_follower));
    float as_leader = params->leader_gap_weight * (lack + params->leader_gap_linear_share);
    float as_follower = its_speed > 0 ? params->follower_gap_weight * lack : 0;
    return lack * (ahead > 0 ? as_leader : as_follower);
}

/* From 0 for a body that is clear of an obstacle's line, to 1. */
SIMD_BODY float in_line_share(const HeadwayParams *params, float apart, float reach)
{
    return clamp01((reach + params->in_line_margin - fabsf(apart)) * params->in_line_sharpness);
}

SIMD_BODY void add_headway_body(float *restrict costs, const OffsetTable *restrict offsets,
                                const FrenetObstacleRows *restrict o,
                                const ProfileRows *restrict profile,
                                const HeadwayParams *restrict shared)
{
    const HeadwayParams params = *shared;
    const size_t count = frenet_padded_count(offsets->count);
    PointRow cost;
    int has_cost = 0;
    for (int k = 0; k < FRENET_PADDED_POINTS; k++) {
        cost[k] =
            o->headway_weight[k] * headway_cost(&params, o->s[k] - profile->s[k], o->reach_s[k],
                                                o->speed[k], profile->speed[k]);
        has_cost |= cost[k] > 0;
    }
    for (int k = 1; has_cost && k < FRENET_POINTS; k++) {
        for (size_t j = 0; cost[k] > 0 && j < count; j++) {
            costs[j] += cost[k] * in_line_share(&params, offsets->d[k][j] - o->d[k], o->reach_d[k]);
        }
    }
}

SIMD_BODY void add_end_costs_body(float *restrict costs, const OffsetTable *restrict offsets,
                                  const EndCost *restrict ends, size_t total,
                                  const HeadwayParams *restrict shared)
{
    const HeadwayParams params = *shared;
    const size_t count = frenet_padded_count(offsets->count);
    float delay[FRENET_MAX_SHIFTS] = {0};
    for (size_t n = 0; n < total; n++) {
        const EndCost end = ends[n];
        for (size_t j = 0; j < count; j++) {
            float share = in_line_share(&params, offsets->d[FRENET_STEPS][j] - end.d, end.reach);
            costs[j] += end.cost * share;
            delay[j] = float_max(delay[j], end.delay * share);
        }
    }
    for (size_t j = 0; j < count; j++) {
        costs[j] += delay[j];
    }
}

/* The contact kernel's test on the obstacle's two axes, for the worst offset and heading. */
SIMD_BODY bool mark_near_body(int *restrict is_near, const FrenetObstacleRows *restrict o,
                              const BatchRows *restrict b, const KernelParams *restrict params)
{
    const float length = body_margin * params->half_length;
    const float width = body_margin * params->half_width;
    const float half_step = 0.5F * params->step;
    const float middle = 0.5F * (b->offsets.low + b->offsets.high);
    const float spread = 0.5F * (b->offsets.high - b->offsets.low);
    int is_ever_near = 0;
    for (int k = 0; k < FRENET_PADDED_POINTS; k++) {
        float ax = o->axis_x[k];
        float ay = o->axis_y[k];
        float tx = b->tangent_x[k];
        float ty = b->tangent_y[k];
        float x = o->x[k] - b->x[k] + middle * ty;
        float y = o->y[k] - b->y[k] - middle * tx;
        float sweep_x = half_step * (o->velocity_x[k] - b->speed[k] * tx);
        float sweep_y = half_step * (o->velocity_y[k] - b->speed[k] * ty);
        float road_cos = fabsf(ax * tx + ay * ty);
        float road_sin = fabsf(ay * tx - ax * ty);
        float c = float_min(road_cos + b->turn * road_sin, 1);
        float s = float_min(road_sin + b->turn * road_cos, 1);
        float along = fabsf(x * ax + y * ay) - fabsf(sweep_x * ax + sweep_y * ay) -
                      spread * road_sin - length * c - width * s;
        float across = fabsf(y * ax - x * ay) - fabsf(sweep_y * ax - sweep_x * ay) -
                       spread * road_cos - length * s - width * c;
        is_near[k] = (along < o->range_along[k]) & (across < o->range_across);
        is_ever_near |= is_near[k];
    }
    return is_ever_near;
}

SIMD_WIDE static void add_headway_wide(float *costs, const OffsetTable *offsets,
                                       const FrenetObstacleRows *obstacle,
                                       const ProfileRows *profile, const HeadwayParams *params)
{
    add_headway_body(costs, offsets, obstacle, profile, params);
}

SIMD_WIDE static void add_end_costs_wide(float *costs, const OffsetTable *offsets,
                                         const EndCost *ends, size_t count,
                                         const HeadwayParams *params)
{
    add_end_costs_body(costs, offsets, ends, count, params);
}

SIMD_WIDE static bool mark_near_wide(int is_near[FRENET_PADDED_POINTS],
                                     const FrenetObstacleRows *obstacle, const BatchRows *batch,
                                     const KernelParams *params)
{
    return mark_near_body(is_near, obstacle, batch, params);
}

static void add_headway_portable(float *costs, const OffsetTable *offsets,
                                 const FrenetObstacleRows *obstacle, const ProfileRows *profile,
                                 const HeadwayParams *params)
{
    add_headway_body(costs, offsets, obstacle, profile, params);
}

static void add_end_costs_portable(float *costs, const OffsetTable *offsets, const EndCost *ends,
                                   size_t count, const HeadwayParams *params)
{
    add_end_costs_body(costs, offsets, ends, count, params);
}

static bool mark_near_portable(int is_near[FRENET_PADDED_POINTS],
                               const FrenetObstacleRows *obstacle, const BatchRows *batch,
                               const KernelParams *params)
{
    return mark_near_body(is_near, obstacle, batch, params);
}

const FrenetTrafficKernels *frenet_traffic_kernels(void)
{
    static const FrenetTrafficKernels wide = {add_headway_wide, add_end_costs_wide, mark_near_wide};
    static const FrenetTrafficKernels portable = {add_headway_portable, add_end_costs_portable,
                                                  mark_near_portable};
    return simd_is_wide() ? &wide : &portable;
}
