#include "geometry/bezier.h"

enum {
    MAX_ITERATIONS = 60, /* enough for bisection alone */
};

Bezier bezier_join(Pose from, double from_curvature, Pose to, double to_curvature, double length)
{
    double leg = 0.2 * length;
    double lift = 1.25 * square(leg);
    Vec2 third = vec_from_frame((Vec2){2 * leg, lift * from_curvature}, from.facing);
    Vec2 fourth = vec_from_frame((Vec2){-2 * leg, lift * to_curvature}, to.facing);
    return (Bezier){5,
                    {from.position, vec_step(from.position, from.facing, leg),
                     vec_add(from.position, third), vec_add(to.position, fourth),
                     vec_step(to.position, to.facing, -leg), to.position}};
}

/* With a constant degree the loops unroll and the points stay in registers. */
BezierPoint bezier_at(const Bezier *curve, double u)
{
    switch (curve->degree) {
    case 3:
        return de_casteljau(curve->points, 3, u);
    case 5:
        return de_casteljau(curve->points, 5, u);
    default:
        return de_casteljau(curve->points, curve->degree, u);
    }
}

/* Newton's method, which bisects whenever a step would leave the bracket. */
BezierPoint bezier_at_x(const Bezier *curve, double x)
{
    double from = curve->points[0].x;
    double span = curve->points[curve->degree].x - from;
    if (x <= from || x >= from + span) {
        return bezier_at(curve, x <= from ? 0 : 1);
    }
    Interval bracket = {0, 1};
    double u = (x - from) / span;
    BezierPoint point = bezier_at(curve, u);
    for (int i = 0; i < MAX_ITERATIONS && fabs(point.position.x - x) > 1e-10 * span; i++) {
        double miss = point.position.x - x;
        bracket = miss < 0 ? (Interval){u, bracket.high} : (Interval){bracket.low, u};
        double next = u - miss / greater(point.first.x, 1e-12);
        u = next > bracket.low && next < bracket.high ? next : interval_middle(bracket);
        point = bezier_at(curve, u);
    }
    return point;
}
