/* When two moving footprints meet. */
#pragma once

#include "geometry/shape.h"

/* A body over one step. It is taken to slide and turn evenly between the two poses. */
typedef struct {
    const Shape *shape;
    Pose from, to;
} SweptShape;

Pose swept_shape_pose(const SweptShape *sweep, double share);

/* A quick upper bound on how far any point of the body moves, in m. */
static inline double swept_shape_movement(const SweptShape *sweep)
{
    Vec2 slide = vec_sub(sweep->to.position, sweep->from.position);
    Vec2 turn = vec_sub(sweep->to.facing, sweep->from.facing);
    return fabs(slide.x) + fabs(slide.y) +
           0.5 * PI * sweep->shape->radius * (fabs(turn.x) + fabs(turn.y));
}

/* The most by which the gap between two bodies can change over the step, in m. */
double swept_shapes_closing(const SweptShape *a, const SweptShape *b);

/* The share of the step at which `box`, whose shape is a box, first touches `other`; INFINITY if
 * it does not. An overlap of less than a millimetre can go unseen. */
double swept_shapes_contact(const SweptShape *box, const SweptShape *other);

/* The time until a shape that moves at `velocity` relative to a box touches it, neither turning;
 * INFINITY if it never does. */
double time_to_contact(const Box *box, const Shape *shape, Pose pose, Vec2 velocity);
