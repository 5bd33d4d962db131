/* The ways in which a paper's runs are repeated. */
#pragma once

#include "studies/claims/controls.h"
#include "studies/claims/paper.h"

typedef enum {
    VARY_NOTHING,
    VARY_SCENE,
    VARY_STAGE,
    VARY_CONTROL,
    VARY_PARAMETER,
} VariationKind;

typedef struct {
    VariationKind kind;
    RunMask runs; /* those that it changes; the others give what they gave as published */

    uint64_t sample; /* VARY_SCENE: from 1 */
    size_t stage;    /* VARY_STAGE: the one that is off */
    Control control; /* VARY_CONTROL */

    /* VARY_PARAMETER: as "planner" and "preview_time", or NULL and DURATION_KEY */
    const char *section, *param;
    double factor;
} Variation;

/* Sets up a simulated run that the variation changes. A sample moves a scene alike for every run on
 * it. False when out of memory. */
bool variation_prepare(const Variation *variation, const Paper *paper, const PaperRun *run,
                       Arena *arena, Setup *setup);

/* Each stage switched off, each control, and if asked each number that the paper leaves open,
 * halved and doubled. Those are the numbers that are marked chosen or that a run sets, less the
 * paper's `given`. A scene without a goal is also run twice as long. A change that reaches no run
 * is left out. NULL when out of memory. */
Variation *variations_list(const Paper *paper, bool with_parameters, Arena *arena, size_t *count);
