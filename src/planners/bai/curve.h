/* A grid path as a cubic quasi-uniform B-spline d(s) (Bai et al., section 2.3.3). */
#pragma once

#include "numeric/bspline.h"
#include "planners/bai/map.h"

enum {
    BAI_CURVE_MAX_SPANS = BAI_MAP_MAX_COLUMNS,
};

typedef struct {
    const BsplineBasis *basis;
    double start, span; /* in m of s */
    size_t spans;
    double controls[BAI_CURVE_MAX_SPANS + 3];
} BaiCurve;

/* Leaves from `start`, with control points on the path every `span` metres, and ends level. */
BaiCurve bai_curve_along(const BsplineBasis *basis, const PathStart *start, double span,
                         const BaiMap *map, const GridPath *path);

/* Leaves from `start` and settles at the offset d within three spans. */
BaiCurve bai_curve_toward(const BsplineBasis *basis, const PathStart *start, double span, double d);

/* For two that leave from the same start. */
bool bai_curves_are_same(const BaiCurve *a, const BaiCurve *b);

/* A view, valid as long as the curve. */
RoadPath bai_curve_path(const BaiCurve *curve);
