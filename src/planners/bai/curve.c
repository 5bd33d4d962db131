#include "planners/bai/curve.h"

BaiCurve bai_curve_toward(const BsplineBasis *basis, const PathStart *start, double span, double d)
{
    BaiCurve curve = {.basis = basis, .start = start->s, .span = span, .spans = BSPLINE_MIN_SPANS};
    Lateral from = start->lateral;
    bspline_set_start(curve.controls,
                      (BsplinePoint){from.d, from.slope * span, from.bend * square(span)});
    for (size_t i = 3; i < curve.spans + 3; i++) {
        curve.controls[i] = d;
    }
    return curve;
}

/* The offset of the straight steps at s; beyond its ends the path runs level. */
static double offset_at(const BaiMap *map, const GridPath *path, double s)
{
    Frenet from = bai_map_place(map, path->cells[0]);
    for (size_t i = 1; i < path->count && from.s < s; i++) {
        Frenet to = bai_map_place(map, path->cells[i]);
        if (to.s >= s) {
            return lerp(from.d, to.d, (s - from.s) / (to.s - from.s));
        }
        from = to;
    }
    return from.d;
}

BaiCurve bai_curve_along(const BsplineBasis *basis, const PathStart *start, double span,
                         const BaiMap *map, const GridPath *path)
{
    Frenet end = bai_map_place(map, path->cells[path->count - 1]);
    BaiCurve curve = bai_curve_toward(basis, start, span, end.d);
    curve.spans =
        (size_t)clamp((end.s - start->s) / span + 2, BSPLINE_MIN_SPANS, BAI_CURVE_MAX_SPANS);
    for (size_t i = 3; i < curve.spans + 3; i++) {
        double s = start->s + span * bspline_abscissa(i, curve.spans);
        curve.controls[i] = i < curve.spans ? offset_at(map, path, s) : end.d;
    }
    return curve;
}

bool bai_curves_are_same(const BaiCurve *a, const BaiCurve *b)
{
    bool same = a->span == b->span && a->spans == b->spans;
    for (size_t i = 0; same && i < a->spans + 3; i++) {
        same = a->controls[i] == b->controls[i];
    }
    return same;
}

static Lateral curve_at(const void *shape, double s)
{
    const BaiCurve *curve = shape;
    double per_span = 1 / curve->span;
    BsplinePoint point =
        bspline_at(curve->basis, curve->controls, curve->spans, (s - curve->start) * per_span);
    return (Lateral){point.value, point.first * per_span, point.second * square(per_span)};
}

RoadPath bai_curve_path(const BaiCurve *curve)
{
    return (RoadPath){curve_at, curve};
}
