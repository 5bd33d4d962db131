/* The parameters that a program declares, and the refusal of any other. A program says them only
 * once it runs, and by then it has been given every key that is meant for those it is compared
 * with.
 */
#pragma once

#include "plugins/program.h"

/* `names` is the list that one of its processes has declared. The first counts. */
void declared_keys_note(Program *program, const cJSON *names);

/* Lets a parameter through that is known not to be mistyped. False when out of memory. */
bool declared_keys_allow(Program *program, const char *name);

/* False, with `fault` set, if one of them is neither allowed nor any program's of this role. */
bool declared_keys_check(Program *program, const OpenSettings *params, char *fault, size_t size);
