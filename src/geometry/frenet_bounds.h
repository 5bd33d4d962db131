/* The ranges of s and d that a footprint takes up in a reference line's frame. `near_s` is the s of
 * its centre, roughly. */
#pragma once

#include "geometry/frame.h"
#include "geometry/shape.h"

typedef struct {
    Interval s, d;
} FrenetBounds;

/* By the box's corners. */
FrenetBounds frenet_bounds_of_box(const Frame *frame, const Box *box, double near_s);

/* Also allows for the line bending away under the middle of a long side. */
FrenetBounds frenet_bounds_of_shape(const Frame *frame, const Shape *shape, Pose pose,
                                    double near_s);
