/* Whittaker's smoother for points in the plane: the least weighted squares of the moves, plus a
 * stiffness times those of the third differences, which are changes of curvature. */
#pragma once

#include "geometry/vec2.h"

enum {
    WHITTAKER_ORDER = 3,
    WHITTAKER_WORK = WHITTAKER_ORDER + 3 /* numbers for each point */
};

typedef struct {
    const Vec2 *points;
    const double *stations; /* rising, about 1 apart; NULL for exactly 1 */
    const double *weights;
    size_t count;     /* more than WHITTAKER_ORDER */
    double stiffness; /* (smoothing length / spacing)^6, for weights of 1 */
    Vec2 origin;      /* near the points, so that far coordinates lose no digits */
    double *work;
} WhittakerProblem;

/* False, with nothing written, if the system is singular. */
bool whittaker_smooth(const WhittakerProblem *problem, Vec2 *smoothed);
