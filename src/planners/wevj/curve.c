#include "planners/wevj/curve.h"

Bezier wevj_curve(double s, Lateral from, double to, double l1, double l2)
{
    /* At the start x' = 5 l1 / 2, x'' = 0 and y'' = 20 (y2 - 2 y1 + y0). */
    double rise = from.slope * l1;
    double bow = from.bend * square(2.5 * l1) / 20;
    return (Bezier){5,
                    {{s, from.d},
                     {s + 0.5 * l1, from.d + 0.5 * rise},
                     {s + l1, from.d + rise + bow},
                     {s + l1 + 2 * l2, to},
                     {s + 1.5 * l1 + 2 * l2, to},
                     {s + 2 * l1 + 2 * l2, to}}};
}

static Lateral offset_at(const void *shape, double s)
{
    const Bezier *curve = shape;
    if (s >= wevj_curve_end(curve).x) {
        return (Lateral){wevj_curve_end(curve).y, 0, 0};
    }
    BezierPoint point = bezier_at_x(curve, s);
    double along = point.first.x;
    return (Lateral){point.position.y, point.first.y / along,
                     vec_cross(point.first, point.second) / (along * along * along)};
}

RoadPath wevj_curve_path(const Bezier *curve)
{
    return (RoadPath){offset_at, curve};
}
