/* JSON laid out as people write a scenario: a line for each member of the document, and for each
 * item of a member that is a list. */
#pragma once

#include <cjson/cJSON.h>

#include "base/arena.h"

/* `document` is an object. The text ends with a newline and is in the arena. NULL when out of
 * memory. */
const char *json_print_compact(const cJSON *document, Arena *arena);

/* Any value on one line, with no newline. NULL when out of memory. */
const char *json_print_line(const cJSON *value, Arena *arena);
