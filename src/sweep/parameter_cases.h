/* What OpenSCENARIO's parameters add to a sweep: a distribution's values as grids, and the cases
 * that a scenario's constraints rule out. Both are saved with the sweep, so that a merge or a
 * report needs no scenario file. */
#pragma once

#include "sweep/sweep.h"

enum {
    MAX_CHECKED_CASES = 5000000 /* of a sweep that has constraints to check */
};

/* For gathered scenes. If the only one is a distribution, its grids come before the sweep's own,
 * less the keys that the sweep sets or varies itself. Then the excluded cases are found. Refuses a
 * sweep in which all are. */
bool sweep_take_parameters(Sweep *sweep, Arena *arena, Error *error);

/* Puts a grid for each list of `factors` (formats/openscenario/distribution.h) before the sweep's
 * own. The sweep borrows the tree, which is checked here, since it may come from a file. */
bool sweep_add_distribution(Sweep *sweep, const cJSON *factors, const Reader *reader);

/* Adds what reading says of each gathered scene that names other files, each line once. */
void sweep_notes(const Sweep *sweep, Error *notes);

typedef struct {
    char text[200];
} ExclusionText;

/* How many of this shard's runs are excluded, as a sentence; "" if none is. */
ExclusionText sweep_exclusion_text(const Sweep *sweep);
