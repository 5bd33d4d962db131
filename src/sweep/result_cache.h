/* The results of a sweep's latest runs, so that an identical run need not be simulated. A miss
 * costs only time. Threads may share it. */
#pragma once

#include "api/job.h"
#include "sim/loop.h"

typedef struct ResultCache ResultCache;

/* NULL when out of memory. */
ResultCache *result_cache_create(Arena *arena);

/* As simulate. `origin` stands for the scenario and configuration to which the job's overrides and
 * seed were applied. A repeat gets the timing of the run that it repeats. */
bool simulate_once(ResultCache *cache, uint64_t origin, const Job *job, const Setup *setup,
                   Timing *timing, RunResult *result);
