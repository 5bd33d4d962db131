/* Users' own planners: a shared library, or a process that speaks JSON lines. Only the command line
 * calls external_register, so no file can make veer load or start code. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

/* Makes `name` a planner for the rest of the process, before any thread is started. Does nothing
 * for a name that is not external. What it takes belongs to the arena. */
bool external_register(const char *name, Arena *arena, Error *error);
