/* sweep.json: a sweep's definition, kept with its results so that it can be resumed, merged,
 * reported on, and any of its runs repeated. */
#pragma once

#include "sweep/sweep.h"

#define SWEEP_FILE "sweep.json"

bool sweep_save(const Sweep *sweep, const char *folder, Error *error);

/* Refuses a sweep whose file would be too large to be read back. */
bool sweep_check_record(const Sweep *sweep, Error *error);

/* Call sweep_resolve before running it. */
bool sweep_load(const char *folder, Arena *arena, Sweep *sweep, Error *error);

/* The first thing that would make two sweeps give other rows, as "--vary" or the path of a
 * planner's file in `a`; NULL if there is none. The shard does not count. */
const char *sweep_difference(const Sweep *a, const Sweep *b);
