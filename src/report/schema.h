/* JSON Schemas (draft 7) of the input files, for editors, made from the parameter tables. They ask
 * for the spellings that the manual uses, and leave to the readers what involves several values. */
#pragma once

#include <stdio.h>

#include "base/arena.h"
#include "base/error.h"

typedef enum {
    SCHEMA_SCENARIO,
    SCHEMA_CONFIG,
    SCHEMA_SUITE,
} SchemaKind;

/* Ends with NULL. */
extern const char *const schema_names[];

bool schema_print(SchemaKind kind, FILE *out, Arena *arena, Error *error);
