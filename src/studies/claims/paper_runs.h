/* The runs that a file of claims declares. */
#pragma once

#include "studies/claims/paper.h"

void paper_runs_read(const Reader *reader, const cJSON *object, Paper *paper);

/* Once the claims are read: checks that each run can be set up, and binds the figures that are
 * wanted of it to its columns. */
bool paper_runs_prepare(const Reader *reader, Paper *paper);

/* An object of KEY: VALUE, as a run's `set`. */
const Override *paper_sets_read(const Reader *reader, const cJSON *object, const KeyPath *path,
                                size_t *taken);

/* A run accepts a part's parameter only if the part has it. A grid run accepts grid.KEY alone. */
bool paper_run_accepts(const PaperRun *run, const Override *override);

/* For a change that the run accepts. Copies of the run stay as they are. False when out of memory.
 */
bool paper_run_override(PaperRun *run, const Override *override, Arena *arena);

/* Whether a key, as "tracker.max_steer", is a parameter in some run. */
bool paper_has_param(const Paper *paper, const char *key);

/* Adds a change to every run that accepts it. Returns to how many. */
size_t paper_override(Paper *paper, const Override *override, Arena *arena);
