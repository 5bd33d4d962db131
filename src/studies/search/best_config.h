/* A setting of the sampled keys as a configuration, for --config. */
#pragma once

#include "studies/search/trial.h"

#define BEST_FILE "best.json"

/* The stack's own configuration with the command's options and the point's values, and without a
 * suite's conditions. It names the parts whose parameters it sets. NULL on failure. */
const char *best_config_text(const Sweep *sweep, const SearchPoint *best, const char *description,
                             Arena *arena, Error *error);
