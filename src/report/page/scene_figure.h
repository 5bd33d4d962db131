/* Runs of one scene from above: paths, plans, footprints over time, and the moment of contact. */
#pragma once

#include "report/page/page.h"

/* A curved road is drawn straightened, and once more as a map. */
void scene_figures(Page *page, RunGroup group, Error *error);

/* The same view at a few instants, one below the other, where there is traffic to follow. */
void snapshots_figure(Page *page, RunGroup group, Error *error);

/* The same with traffic or without, at `count` times in s, or with none at even steps. */
void snapshots_at(Page *page, RunGroup group, const double *times, size_t count, Error *error);

/* Whether it ended in a collision or off the road. */
bool run_crashed(const RunData *run);
