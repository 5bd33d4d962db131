/* JSON as people type it, rewritten as the strict JSON that cJSON reads. This is where a syntax
 * error gets its place and its cause, and where a document is measured before any tree is built. */
#pragma once

#include "base/error.h"

enum {
    JSON_MAX_DEPTH = 32,
    JSON_MAX_KEYS = 256,      /* of one object */
    JSON_MAX_VALUES = 2000000 /* cJSON takes up to 150 bytes for each */
};

/* Takes comments, trailing commas, no-break spaces, numbers such as +1 and .5, and true, false and
 * null in any letter case. The caller frees the result. NULL on failure. */
char *json_strict(const char *text, const char *source, Error *error);
