/* Bézier smoothing, the last stage of Zhai et al.'s Fig. 19. */
#pragma once

#include "planners/zhai/rollout.h"

typedef struct {
    bool smoothing;
    int smoothing_steps;
    double smoothing_min_speed;
} ZhaiSmoothingSettings;

/* For PARAM_GROUP. */
extern const Param zhai_smoothing_params[];

/* Replaces each span of a path by the quintic that has its ends' positions, headings and
 * curvatures, where that bends less than the span did. Times and speeds stay as they are. */
void zhai_smooth_path(const ZhaiSmoothingSettings *settings, ZhaiPath *path);
