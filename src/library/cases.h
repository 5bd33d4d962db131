/* The cases of an OpenSCENARIO distribution as numbered scenes, less those that break a constraint.
 */
#pragma once

#include "sweep/sweep.h"

typedef struct {
    Sweep sweep;
    Stack stack;
    uint64_t *runs; /* of the sweep, for each scene; NULL if no case is left out */
    size_t count;
} DistributionCases;

/* `scenes` is the one file. NULL on a fault. */
const DistributionCases *cases_list(SweepScenes scenes, Arena *arena, Error *error);

/* Gives `scene` the values of a case, as a suite's scene has them. False when out of memory. */
bool cases_choose(const DistributionCases *cases, size_t index, Arena *arena, SweepScene *scene);
