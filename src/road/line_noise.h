/* How much noise the points of a line carry, judged from the points alone. */
#pragma once

#include "base/arena.h"
#include "geometry/vec2.h"

typedef struct {
    double deviation; /* m across the line; 0 where the points show a shape and no noise */
    double spacing;   /* m: the median distance between neighbours */
} LineNoise;

/* The distance between neighbours that `share` of them stay within. `work` holds `count` numbers.
 */
double line_spacing(const Vec2 *points, size_t count, double share, double *work);

/* Of two or more points, neighbours distinct. `work` holds `count` numbers. */
LineNoise line_noise(const Vec2 *points, size_t count, double *work);
