/* A rational B-spline in the plane, with a time at each control point. It borrows its arrays. */
#pragma once

#include "geometry/vec2.h"

enum {
    NURBS_MAX_ORDER = 16
};

typedef struct {
    Vec2 position;
    double time;
    double weight; /* positive */
} NurbsPoint;

typedef struct {
    const NurbsPoint *points;
    const double *knots; /* `count` + `order` of them, never falling */
    size_t count, order;
} Nurbs;

/* The point at u, which lies between the knots `span` and `span` + 1. Those must differ. */
NurbsPoint nurbs_at(const Nurbs *curve, size_t span, double u);
