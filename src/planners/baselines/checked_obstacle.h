/* What the collision checker keeps of an obstacle, and the body that it sweeps against it. It is
 * private to collision_checker.c and moving_contact.c. */
#pragma once

#include "planners/baselines/collision_checker.h"

struct CheckedObstacle {
    const Shape *shape;
    double near_margin; /* less than min_clearance if it is that close already */
    double x[SAMPLED_PATH_POINTS],
        y[SAMPLED_PATH_POINTS]; /* at each step; only the first if it stands */
    double facing_x[SAMPLED_PATH_POINTS], facing_y[SAMPLED_PATH_POINTS];
    Envelope envelope;
    double stride; /* the longest move in one step */
};

static inline Pose pose_at_step(const struct CheckedObstacle *checked, size_t step)
{
    return (Pose){{checked->x[step], checked->y[step]},
                  {checked->facing_x[step], checked->facing_y[step]}};
}

/* A box that, slid from sample i to the next, covers the footprint as it turns. A car's body may
 * lag its path by anything up to heading_lag. */
static inline Box swept_body(const Vehicle *vehicle, const SampledPath *path, size_t i,
                             double margin)
{
    Vec2 from = sampled_path_tangent(path, i);
    Vec2 to = sampled_path_tangent(path, i + 1);
    double lag = 0.5 * heading_lag(vehicle, path->curvature[i]);
    double turn = 0.5 * fabs(vec_cross(from, to));
    double swing = turn + fabs(lag);
    double sag = 0.25 * turn * (path->distance[i + 1] - path->distance[i]);
    Vec2 middle = vec_add(from, to);
    return (Box){sampled_path_position(path, i),
                 vec_unit(vec_step(middle, vec_left(middle), -lag), from),
                 0.5 * (vehicle->length + swing * vehicle->width) + margin,
                 0.5 * (vehicle->width + swing * vehicle->length) + margin + sag};
}

static inline double margin_at(const CollisionChecker *checker,
                               const struct CheckedObstacle *checked, double share)
{
    return lerp(checked->near_margin, checker->far_margin, lesser(share, 1));
}
