/* From the options of `sweep`, `compare` and `benchmark` to a Sweep. */
#pragma once

#include "cli/shared.h"
#include "sweep/sweep.h"

extern const Option planners_option, trackers_option, models_option, configs_option,
    baseline_option;
extern const Option vary_option, sample_option, samples_option, seeds_option, shard_option;
extern const Option keep_option;

/* An option that the command does not have keeps its default. */
bool read_sweep(const Arguments *arguments, Sweep *sweep, Error *error);

/* Its first step, which leaves the sweep without scenes, unresolved and with no baseline. */
bool read_sweep_options(const Arguments *arguments, Sweep *sweep, Error *error);

/* Its last. A baseline goes by its stack's name, or else by its configuration's file or planner. */
bool read_baseline(const Arguments *arguments, Sweep *sweep, Error *error);
