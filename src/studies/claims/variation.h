/* The ways in which a paper's runs are repeated: on perturbed scenes, and with a chosen parameter
 * changed. */
#pragma once

#include "studies/claims/paper.h"

typedef struct {
    uint64_t sample;   /* 0 for the scenes as they are */
    const char *param; /* of `role`; NULL for none */
    Role role;
    double factor;
    uint64_t changed_runs; /* with a `param`: a bit for each run in which its value changes */
} Variation;

_Static_assert(MAX_PAPER_RUNS <= 64, "Variation.changed_runs has a bit for each run");

/* Whether a run has to be simulated. If not, it gives what it gave as published. */
static inline bool variation_needs_run(const Variation *variation, size_t run)
{
    return variation->param == NULL || (variation->changed_runs >> run & 1) != 0;
}

/* For a run that the variation needs. A sample moves a scene alike for every run on it. False when
 * out of memory. */
bool variation_apply(const Variation *variation, const Paper *paper, Setup *setup, Arena *arena);

/* Each number that the paper leaves open, halved and doubled: those whose default is marked chosen
 * and that the configuration does not set. A variation that changes no run is left out. NULL when
 * out of memory. */
Variation *chosen_variations(const Paper *paper, Arena *arena, size_t *count);
