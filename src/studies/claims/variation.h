/* The ways in which a paper's runs are repeated: on perturbed scenes, and with a chosen parameter
 * changed. */
#pragma once

#include "studies/claims/paper.h"

typedef struct {
    uint64_t sample;   /* 0 for the scenes as they are */
    const char *param; /* of `role`; NULL for none */
    Role role;
    double factor;
} Variation;

/* A sample moves a scene alike for every run on it. False when out of memory. */
bool variation_apply(const Variation *variation, const Paper *paper, const Job *job, Setup *setup,
                     Arena *arena);

/* Each number that the paper leaves open, halved and doubled: those whose default is marked chosen
 * and that the configuration does not set. NULL when out of memory. */
Variation *chosen_variations(const Paper *paper, Arena *arena, size_t *count);
