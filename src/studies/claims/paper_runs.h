/* The runs that a file of claims declares. */
#pragma once

#include "studies/claims/paper.h"

void paper_runs_read(const Reader *reader, const cJSON *object, Paper *paper);

/* Once the claims are read: checks that each run can be set up, and binds the figures that are
 * wanted of it to its columns. */
bool paper_runs_prepare(const Reader *reader, Paper *paper);

/* Adds a change to every run that it fits: a part's parameter only where the part has it. Returns
 * to how many. */
size_t paper_override(Paper *paper, const Override *override, Arena *arena);
