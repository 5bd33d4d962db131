/* What the models share to split a step: the count of substeps, and their small rotations. */
#pragma once

#include "geometry/vec2.h"

/* Bounds the work of a step, whatever the vehicle. */
enum {
    MAX_SUBSTEPS = 4096
};

static inline int substep_count(double wanted)
{
    return (int)clamp(ceil(wanted), 1, MAX_SUBSTEPS);
}

/* vec_from_angle, by Taylor series where that is exact to 1e-13 and several times faster. */
static inline Vec2 small_rotation(double angle)
{
    if (fabs(angle) > 0.08) {
        return vec_from_angle(angle);
    }
    double a2 = angle * angle;
    double a4 = a2 * a2;
    return (Vec2){(1 - a2 * 0.5) + a4 * (1.0 / 24 - a2 * (1.0 / 720)),
                  angle * ((1 - a2 * (1.0 / 6)) + a4 * (1.0 / 120 - a2 * (1.0 / 5040)))};
}
