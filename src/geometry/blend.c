#include "geometry/blend.h"

const Blend blend_unit_step = {0, 1, {0, 0, 0, 10, -15, 6}};

Blend blend_between(Interval s, Lateral from, Lateral to)
{
    double length = s.high - s.low;
    double first = from.slope * length;
    double second = 0.5 * from.bend * square(length);

    /* What the three highest terms must still supply at the far end. */
    double d = to.d - from.d - first - second;
    double slope = to.slope * length - first - 2 * second;
    double bend = to.bend * square(length) - 2 * second;
    return (Blend){
        .start = s.low,
        .per_length = 1 / length,
        .terms = {from.d, first, second, 10 * d - 4 * slope + 0.5 * bend,
                  -15 * d + 7 * slope - bend, 6 * d - 3 * slope + 0.5 * bend},
    };
}

Lateral blend_at(const Blend *blend, double s)
{
    const double *c = blend->terms;
    double u = clamp((s - blend->start) * blend->per_length, 0, 1);
    return (Lateral){
        c[0] + u * (c[1] + u * (c[2] + u * (c[3] + u * (c[4] + u * c[5])))),
        (c[1] + u * (2 * c[2] + u * (3 * c[3] + u * (4 * c[4] + u * 5 * c[5])))) *
            blend->per_length,
        (2 * c[2] + u * (6 * c[3] + u * (12 * c[4] + u * 20 * c[5]))) * square(blend->per_length),
    };
}
