#include "geometry/nurbs.h"

/* De Boor's algorithm, in which each blend of two points also blends their weights. */
NurbsPoint nurbs_at(const Nurbs *curve, size_t span, double u)
{
    const size_t degree = curve->order - 1;
    NurbsPoint points[NURBS_MAX_ORDER];
    for (size_t i = 0; i <= degree; i++) {
        points[i] = curve->points[span - degree + i];
    }
    for (size_t round = 1; round <= degree; round++) {
        for (size_t i = degree; i >= round; i--) {
            const double low = curve->knots[span - degree + i];
            const double share = (u - low) / (curve->knots[span + 1 + i - round] - low);
            const NurbsPoint a = points[i - 1];
            const NurbsPoint b = points[i];
            const double weight = lerp(a.weight, b.weight, share);
            const double weighted = share * b.weight / weight;
            points[i] = (NurbsPoint){vec_lerp(a.position, b.position, weighted),
                                     lerp(a.time, b.time, weighted), weight};
        }
    }
    return points[degree];
}
