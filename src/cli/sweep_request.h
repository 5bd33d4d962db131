/* From the options of `sweep` and `compare` to a Sweep. */
#pragma once

#include "cli/shared.h"
#include "sweep/sweep.h"

extern const Option planners_option, configs_option, baseline_option;
extern const Option vary_option, sample_option, samples_option, seeds_option, shard_option;
extern const Option keep_option;

/* An option that the command does not have keeps its default. */
bool read_sweep(const Arguments *arguments, Sweep *sweep, Error *error);
