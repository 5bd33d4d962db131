/* Bézier curves in the plane, evaluated by de Casteljau's algorithm. A Bezier is a plain value. */
#pragma once

#include "base/simd.h"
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
static inline double bezier_curvature(const BezierPoint *point)
{
    double speed = vec_length(point->first);
    return speed > 1e-12 ? vec_cross(point->first, point->second) / (speed * speed * speed) : 0;
}

/* The point with this x, or the nearer end. The control points' x must not fall. */
BezierPoint bezier_at_x(const Bezier *curve, double x);

/* bezier_at, for a loop that knows the degree and is to vectorise. */
SIMD_BODY BezierPoint de_casteljau(const Vec2 *points, int degree, double u)
{
    Vec2 p[BEZIER_MAX_DEGREE + 1] = {points[0]};
    for (int i = 1; i <= degree; i++) {
        p[i] = points[i];
    }
    BezierPoint point = {0};
#pragma GCC unroll 8
    for (int level = degree; level > 0; level--) {
        if (level == 2) {
            Vec2 turn = vec_sub(vec_sub(p[2], p[1]), vec_sub(p[1], p[0]));
            point.second = vec_scale(turn, degree * (degree - 1));
        } else if (level == 1) {
            point.first = vec_scale(vec_sub(p[1], p[0]), degree);
        }
        for (int i = 0; i < level; i++) {
            p[i] = vec_lerp(p[i], p[i + 1], u);
        }
    }
    point.position = p[0];
    return point;
}
