/* How the terms of one knot's cost are summed, each with its part of the Gauss-Newton model. */
#pragma once

#include "planners/spacetime/cost.h"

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

/* Most of a slope is a constant 0, and once this is inlined and unrolled those terms are gone. */
SIMD_BODY void add_to_model(KnotModel *model, double weight, double residual,
                            const BicyclePoint *slope)
{
#pragma GCC unroll 8
    for (int i = 0; i < BICYCLE_SIZE; i++) {
        if (slope->at[i] == 0) {
            continue;
        }
        double weighted = weight * slope->at[i];
        model->gradient[i] += weighted * residual;
#pragma GCC unroll 8
        for (int j = 0; j < BICYCLE_SIZE; j++) {
            if (slope->at[j] != 0) {
                model->hessian[i][j] += weighted * slope->at[j];
            }
        }
    }
}

/* Penalises the size of a residual. Past the knee, the weight is that of reweighted least squares.
 */
SIMD_BODY double add_residual(KnotSum *sum, Penalty penalty, double residual, BicyclePoint slope)
{
    double size = fabs(residual);
    double weight = penalty.weight * (size > penalty.knee ? penalty.knee / size : 1);
    add_to_model(sum->model, sum->scale * weight, residual, &slope);
    double cost = sum->scale * penalty_cost(penalty, size);
    sum->cost += cost;
    return cost;
}

SIMD_BODY void add_square(KnotSum *sum, double weight, double residual, BicyclePoint slope)
{
    add_residual(sum, (Penalty){weight, INFINITY}, residual, slope);
}

/* Penalises a value for lying outside an interval. */
SIMD_BODY double add_bound(KnotSum *sum, Penalty penalty, double value, Interval bounds,
                           BicyclePoint slope)
{
    double excess = value - clamp(value, bounds.low, bounds.high);
    return excess != 0 ? add_residual(sum, penalty, excess, slope) : 0;
}

static inline Penalty stiff(const KnotSum *sum, Penalty penalty)
{
    return (Penalty){sum->stiffness * penalty.weight, penalty.knee};
}

static inline Interval at_least(double low)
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

static inline BicyclePoint s_slope(const KnotSum *sum, double factor)
{
    return point_slope(sum, sum->pose.position,
                       vec_scale(sum->fix.tangent, factor * sum->fix.s_per_metre));
}

static inline BicyclePoint d_slope(const KnotSum *sum)
{
    return point_slope(sum, sum->pose.position, vec_left(sum->fix.tangent));
}
