/* The quintic that joins two states of a coordinate, with its first two derivatives continuous. It
 * has the least squared jerk of all curves that do. */
#pragma once

#include "geometry/frame.h"

typedef struct {
    double start, per_length;
    double terms[6]; /* of the powers of (s - start) * per_length */
} Blend;

Blend blend_between(Interval s, Lateral from, Lateral to);

/* Outside its ends it gives the nearer end's state. */
Lateral blend_at(const Blend *blend, double s);

/* The blend from rest at 0 to rest at 1, over s from 0 to 1. */
extern const Blend blend_unit_step;
