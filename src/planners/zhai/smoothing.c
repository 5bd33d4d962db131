#include "planners/zhai/smoothing.h"

#include "geometry/bezier.h"

enum {
    MAX_SPAN_STEPS = 20
};

const Param zhai_smoothing_params[] = {
    PARAM_BOOL(ZhaiSmoothingSettings, smoothing, true, PAPER, "smooth the path with Bezier curves"),
    PARAM_INT(ZhaiSmoothingSettings, smoothing_steps, 8, 2, MAX_SPAN_STEPS, CHOSEN | ADVANCED,
              "steps under one Bezier curve; if it divides keep_steps, plans join where curves do"),
    PARAM_REAL(ZhaiSmoothingSettings, smoothing_min_speed, UNIT_MPS, 0.5, 0.01, 10,
               CHOSEN | ADVANCED | SCALED,
               "a slower stretch is not smoothed, as it may hold a turn on the spot"),
    PARAM_END,
};

static void smooth_span(ZhaiState *points, int steps, double least_speed)
{
    double along[MAX_SPAN_STEPS + 1] = {0};
    double sharpest = 0;
    for (int i = 0; i <= steps; i++) {
        if (points[i].speed < least_speed) {
            return;
        }
        if (i > 0) {
            along[i] =
                along[i - 1] + vec_distance(points[i - 1].pose.position, points[i].pose.position);
        }
        sharpest = greater(sharpest, fabs(points[i].yaw_rate));
    }
    if (sharpest < 1e-9) {
        return;
    }
    const ZhaiState *end = &points[steps];
    Bezier curve = bezier_join(points->pose, points->yaw_rate / points->speed, end->pose,
                               end->yaw_rate / end->speed, along[steps]);
    ZhaiState smooth[MAX_SPAN_STEPS];
    for (int i = 1; i < steps; i++) {
        BezierPoint at = bezier_at(&curve, along[i] / along[steps]);
        smooth[i] = points[i];
        smooth[i].pose = (Pose){at.position, vec_unit(at.first, points[i].pose.facing)};
        smooth[i].yaw_rate = points[i].speed * bezier_curvature(&at);
        if (fabs(smooth[i].yaw_rate) > sharpest) {
            return;
        }
    }
    for (int i = 1; i < steps; i++) {
        points[i] = smooth[i];
    }
}

void zhai_smooth_path(const ZhaiSmoothingSettings *settings, ZhaiPath *path)
{
    int steps = settings->smoothing_steps;
    for (int i = 0; i + steps < (int)path->count; i += steps) {
        smooth_span(&path->points[i], steps, settings->smoothing_min_speed);
    }
}
