/* The quintic Bézier curve of one lane change (section 2.2), with x along the road and y across. */
#pragma once

#include "geometry/bezier.h"
#include "planners/common/path.h"

/* From `from` at station `s` to the offset `to`, over 2 (l1 + l2) metres. From a start parallel to
 * the road it is the paper's centrally symmetric curve. Otherwise the second and third control
 * points move sideways, to take over the start's slope and bend. */
Bezier wevj_curve(double s, Lateral from, double to, double l1, double l2);

static inline Vec2 wevj_curve_end(const Bezier *curve)
{
    return curve->points[curve->degree];
}

/* The station of the paper's point O. */
static inline double wevj_curve_middle(const Bezier *curve)
{
    return 0.5 * (curve->points[0].x + wevj_curve_end(curve).x);
}

/* The curve, and the lane beyond its end. It borrows `curve`. */
RoadPath wevj_curve_path(const Bezier *curve);
