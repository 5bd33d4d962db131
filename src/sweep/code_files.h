/* The files that a user's planner is made of, as far as its name tells: the library, or each file
 * that the command names. A sweep keeps their checksums, so as not to mix the rows of two versions.
 */
#pragma once

#include "io/json.h"

/* An object with a checksum for each path. NULL when out of memory. */
cJSON *code_files(const char *planner, Arena *arena);

/* The first path that both have, with another checksum; NULL if there is none. Either may be NULL.
 */
const char *code_files_difference(const cJSON *a, const cJSON *b);
