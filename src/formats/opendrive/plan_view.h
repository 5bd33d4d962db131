/* The reference line of an OpenDRIVE road: lines, arcs, spirals and cubics, end to end. */
#pragma once

#include "base/arena.h"
#include "geometry/vec2.h"

/* a + b x + c x^2 + d x^3 */
typedef struct {
    double a, b, c, d;
} OdrCubic;

static inline double odr_cubic_value(const OdrCubic *cubic, double x)
{
    return cubic->a + x * (cubic->b + x * (cubic->c + x * cubic->d));
}

static inline double odr_cubic_slope(const OdrCubic *cubic, double x)
{
    return cubic->b + x * (2 * cubic->c + x * 3 * cubic->d);
}

typedef struct {
    Vec2 position;
    double heading;   /* rad */
    double curvature; /* 1/m, positive to the left */
} OdrPoint;

typedef struct {
    double s, length;
    Vec2 start;
    double heading;

    /* A line, an arc or a spiral: curvature that changes evenly with s. */
    double curvature, curvature_rate;

    /* Or cubics u(p) ahead of the start and v(p) to its left, for p from 0 to `last_p`. With NAN
     * for that, p runs as far as makes the curve `length` long. */
    bool is_cubic;
    OdrCubic u, v;
    double last_p;

    /* Set by odr_geometry_prepare, at `steps` + 1 even places. */
    size_t steps;
    const Vec2 *positions; /* of a spiral, evenly in s */
    const double *lengths; /* of a cubic, evenly in p */
} OdrGeometry;

typedef struct {
    const OdrGeometry *geometries; /* in order of s; one or more */
    size_t count;
} OdrPlanView;

/* Its length must be positive. False when out of memory. */
bool odr_geometry_prepare(OdrGeometry *geometry, Arena *arena);

/* The point `along` m past the start. Past either end, the line runs on straight. */
OdrPoint odr_geometry_at(const OdrGeometry *geometry, double along);

OdrPoint odr_plan_view_at(const OdrPlanView *plan_view, double s);
