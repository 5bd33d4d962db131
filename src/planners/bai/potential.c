#include "planners/bai/potential.h"

#include <float.h>

#include "base/simd.h"

/* Both repulsions are singular at contact, so a distance counts as at least this, in m. */
static const double least_distance = 0.1;

const Param bai_field_params[] = {
    PARAM_REAL(BaiFieldSettings, goal_pull, UNIT_NONE, 0.02, 0, 100, CHOSEN, "k_att of eq. 3"),
    PARAM_REAL(BaiFieldSettings, obstacle_push, UNIT_NONE, 40, 0, 1e4, CHOSEN, "k_rep of eq. 8"),
    PARAM_REAL(BaiFieldSettings, edge_push, UNIT_NONE, 0.5, 0, 1e4, CHOSEN, "k_r of eq. 10"),
    PARAM_REAL(BaiFieldSettings, goal_power, UNIT_NONE, 1, 0, 4, CHOSEN,
               "m of eq. 8: how an obstacle's field fades toward the goal"),
    PARAM_REAL(BaiFieldSettings, ellipse_length, UNIT_M, 10, 1, 100, CHOSEN,
               "D_min of eq. 6: the field's reach along the road at a standstill"),
    PARAM_REAL(BaiFieldSettings, ellipse_time, UNIT_S, 1.5, 0, 10, CHOSEN,
               "eta of eq. 6: how that reach grows with speed"),
    PARAM_REAL(BaiFieldSettings, ellipse_width, UNIT_NONE, 1.6, 0.2, 10, CHOSEN,
               "xi of eq. 7: the field's reach across the road, in half lanes"),
    PARAM_REAL(BaiFieldSettings, edge_range, UNIT_M, 0.8, 0.1, 5, CHOSEN,
               "rho_r of eq. 10: the gap to a road edge within which it repels"),
    PARAM_END,
};

/* Eqs. 3 and 4. */
static BaiFieldValue goal_field(const BaiFieldSettings *settings, Vec2 to_goal)
{
    return (BaiFieldValue){0.5 * settings->goal_pull * vec_dot(to_goal, to_goal),
                           vec_scale(to_goal, settings->goal_pull)};
}

static inline double goal_distance(Vec2 to_goal)
{
    return greater(vec_length(to_goal), 1e-6);
}

/* Eqs. 8 and 9. `away` leads from the obstacle to the vehicle, in m, and `fade` is the distance to
 * the goal to the power m. It has no branches, so it runs in vectors. */
SIMD_BODY BaiFieldValue repulsion(const BaiFieldSettings *settings, Vec2 ellipse, Vec2 away,
                                  Vec2 to_goal, double fade)
{
    /* Shrinking x makes the ellipse a circle of radius B, on which the field ends at zero. */
    Vec2 shrunk = {away.x * ellipse.y / ellipse.x, away.y};
    double distance = vec_length(shrunk);
    double rho = greater(distance, least_distance);
    double nearness = greater(1 / rho - 1 / ellipse.y, 0);
    double gain = settings->obstacle_push * fade;
    double potential = 0.5 * gain * square(nearness);
    Vec2 outward = vec_scale(shrunk, 1 / greater(distance, DBL_MIN));
    outward.x = distance > 0 ? outward.x : -1;
    double pull = settings->goal_power * potential / square(goal_distance(to_goal));
    return (BaiFieldValue){potential, vec_add(vec_scale(outward, gain * nearness / square(rho)),
                                              vec_scale(to_goal, pull))};
}

static double fade_of(const BaiFieldSettings *settings, Vec2 to_goal)
{
    double distance = goal_distance(to_goal);
    return settings->goal_power == 1 ? distance : pow(distance, settings->goal_power);
}

BaiFieldValue bai_edge_field(const BaiFieldSettings *settings, double gap, double inward)
{
    double rho = greater(gap, least_distance);
    double nearness = greater(1 / rho - 1 / settings->edge_range, 0);
    return (BaiFieldValue){0.5 * settings->edge_push * square(nearness),
                           {0, inward * settings->edge_push * nearness / square(rho)}};
}

SIMD_BODY void set_cell(BaiFieldRow *row, int x, BaiFieldValue value)
{
    row->potential[x] = value.potential;
    row->force_x[x] = value.force.x;
    row->force_y[x] = value.force.y;
}

SIMD_BODY void start_row(const BaiFieldSettings *settings, const double *restrict goal_x,
                         BaiFieldValue road, int count, BaiFieldRow *restrict row)
{
    for (int x = 0; x < count; x++) {
        Vec2 to_goal = {goal_x[x], row->goal_y};
        set_cell(row, x, bai_field_sum(road, goal_field(settings, to_goal)));
        row->fade[x] = goal_distance(to_goal);
    }
    for (int x = 0; settings->goal_power != 1 && x < count; x++) {
        row->fade[x] = fade_of(settings, (Vec2){goal_x[x], row->goal_y});
    }
}

SIMD_BODY void add_obstacle(const BaiFieldSettings *settings, const double *restrict goal_x,
                            const BaiFieldObstacle *restrict obstacle, BaiFieldRow *restrict row)
{
    for (int x = obstacle->first; x < obstacle->end; x++) {
        Vec2 ellipse = {obstacle->half_length[x], obstacle->half_width};
        Vec2 away = {obstacle->along[x],
                     row->d - clamp(row->d, obstacle->right[x], obstacle->left[x])};
        BaiFieldValue sum = {row->potential[x], {row->force_x[x], row->force_y[x]}};
        Vec2 to_goal = {goal_x[x], row->goal_y};
        set_cell(row, x,
                 bai_field_sum(sum, repulsion(settings, ellipse, away, to_goal, row->fade[x])));
    }
}

SIMD_BODY void add_cost(const BaiFieldRow *restrict row, int count, float *restrict cost)
{
    for (int x = 0; x < count; x++) {
        cost[x] += (float)vec_length((Vec2){row->force_x[x], row->force_y[x]});
    }
}

SIMD_WIDE static void start_row_wide(const BaiFieldSettings *settings, const double *goal_x,
                                     BaiFieldValue road, int count, BaiFieldRow *row)
{
    start_row(settings, goal_x, road, count, row);
}

SIMD_WIDE static void add_obstacle_wide(const BaiFieldSettings *settings, const double *goal_x,
                                        const BaiFieldObstacle *obstacle, BaiFieldRow *row)
{
    add_obstacle(settings, goal_x, obstacle, row);
}

SIMD_WIDE static void add_cost_wide(const BaiFieldRow *row, int count, float *cost)
{
    add_cost(row, count, cost);
}

static void start_row_portable(const BaiFieldSettings *settings, const double *goal_x,
                               BaiFieldValue road, int count, BaiFieldRow *row)
{
    start_row(settings, goal_x, road, count, row);
}

static void add_obstacle_portable(const BaiFieldSettings *settings, const double *goal_x,
                                  const BaiFieldObstacle *obstacle, BaiFieldRow *row)
{
    add_obstacle(settings, goal_x, obstacle, row);
}

static void add_cost_portable(const BaiFieldRow *row, int count, float *cost)
{
    add_cost(row, count, cost);
}

const BaiFieldKernels *bai_field_kernels(void)
{
    static const BaiFieldKernels wide = {start_row_wide, add_obstacle_wide, add_cost_wide};
    static const BaiFieldKernels portable = {start_row_portable, add_obstacle_portable,
                                             add_cost_portable};
    return simd_is_wide() ? &wide : &portable;
}
