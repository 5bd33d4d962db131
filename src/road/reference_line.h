/* From a user's points to those that a spline can pass through. Points that nearly repeat are
 * dropped, a line that ends where it began is closed, and noise is smoothed away. Clean points of
 * an open line come back as they are. */
#pragma once

#include "base/arena.h"
#include "base/param.h"
#include "geometry/vec2.h"

typedef enum {
    LINE_SHAPE_AUTO,
    LINE_SHAPE_OPEN,
    LINE_SHAPE_CLOSED,
} LineShape;

typedef struct {
    LineShape reference_shape;
    double reference_noise; /* NAN: estimated */
} ReferenceSettings;

extern const Param reference_params[];

typedef struct {
    Vec2 *points; /* of a closed line, the first is not repeated */
    size_t count;
    bool closed;

    /* What was done, and what could not be. */
    size_t dropped;
    double noise;         /* m; 0 if the line was not smoothed */
    double furthest_move; /* m */
    const Vec2 *reversal; /* where the line doubles back, and is of no use; else NULL */
} ReferenceLine;

/* Of two or more points, neighbours distinct. False when out of memory. */
bool reference_line_of(const Vec2 *points, size_t count, const ReferenceSettings *settings,
                       Arena *arena, ReferenceLine *line);
