/* Bézier curves in the plane, evaluated by de Casteljau's algorithm. A Bezier is a plain value. */
#pragma once

#include "geometry/shape.h"

enum {
    BEZIER_MAX_DEGREE = 7
};

typedef struct {
    int degree; /* 0 to BEZIER_MAX_DEGREE; there is one more control point than this */
    Vec2 points[BEZIER_MAX_DEGREE + 1];
} Bezier;

typedef struct {
    Vec2 position;
    Vec2 first, second; /* derivatives by the parameter */
} BezierPoint;

/* The quintic that has both poses and both curvatures. At each end it moves `length` metres per
 * unit of its parameter, with no acceleration along itself. */
Bezier bezier_join(Pose from, double from_curvature, Pose to, double to_curvature, double length);

/* The parameter `u` runs from 0 at the first control point to 1 at the last. */
BezierPoint bezier_at(const Bezier *curve, double u);

/* In 1/m, positive to the left; 0 at a cusp. */
double bezier_curvature(const BezierPoint *point);

/* The point with this x, or the nearer end. The control points' x must not fall. */
BezierPoint bezier_at_x(const Bezier *curve, double x);
