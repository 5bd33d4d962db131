/* Searches the sampled keys for runs that break a requirement. Quasi-random samples take turns with
 * descents of CMA-ES, each of which follows one guide from the most promising sample. */
#pragma once

#include "studies/search/findings.h"

typedef struct {
    uint64_t budget;     /* runs of every kind, shared evenly by the targets */
    size_t max_failures; /* for each target */
} FalsifyRequest;

/* A target is a scene with a stack that is not the baseline. */
size_t falsify_target_count(const Sweep *sweep);

/* The least budget with which each target can find and keep a failure. */
uint64_t falsify_least_budget(const Sweep *sweep);

/* Findings for each target, scene by scene, in the search's arena. NULL if it has stopped. */
Findings *falsify(Search *search, const FalsifyRequest *request, Error *error);
