/* The files behind a user's planner or tracker, so that a sweep can tell when they have changed. */
#pragma once

#include "sweep/sweep.h"

/* An object from name to checksum: a library, each file that a command names, and each that a
 * parameter names. NULL for a stack with no such code. False when out of memory. */
bool code_files(const Sweep *sweep, const Stack *stack, Arena *arena, const cJSON **found);

/* A file that both have with different checksums; NULL if there is none. Either may be NULL. */
const char *code_files_difference(const cJSON *a, const cJSON *b);
