/* Users' own planners and trackers: a shared library, or a program that speaks JSON lines. Only the
 * command line calls external_register, so no file can make veer load or start code. */
#pragma once

#include "sim/config.h"

/* Makes `name`, which may have a label, a part for the rest of the process, before any thread is
 * started. Does nothing for a name that is not of code. What it takes belongs to the arena, whose
 * end also stops the processes that serve. */
bool external_register(Role role, const char *name, Arena *arena, Error *error);

/* Keeps programs from refusing a parameter that is meant for another part, or that a stored run was
 * given. False when out of memory. */
bool external_allow_key(Role role, const char *name);

/* Adds a fault for each program that, in the runs so far, has refused a parameter or has shown that
 * it cannot serve. */
bool external_check(Error *error);
