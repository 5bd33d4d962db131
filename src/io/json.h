/* JSON text to and from cJSON trees, with what cJSON leaves out: the place of a syntax error,
 * duplicate keys, trailing text, numbers that round-trip, and safety across threads. */
#pragma once

#include <cjson/cJSON.h>

#include "base/arena.h"
#include "io/json_syntax.h"

enum {
    FORMAT_VERSION = 1
};

/* Where a value stands in its document. Paths live on the stack, each pointing to its parent. */
typedef struct KeyPath {
    const struct KeyPath *parent;
    const char *key; /* NULL for an item of a list */
    size_t index;
} KeyPath;

#define AT_KEY(parent, key) (&(const KeyPath){(parent), (key), 0})
#define AT_INDEX(parent, index) (&(const KeyPath){(parent), NULL, (index)})

typedef struct {
    char text[256];
} KeyPathText;

/* As "road.reference[2].x"; "" for NULL, the document itself. */
KeyPathText key_path_text(const KeyPath *path);

/* The tree belongs to the arena. `source` names the text in messages. NULL on failure. */
cJSON *json_parse(const char *text, const char *source, Arena *arena, Error *error);

/* The same, but duplicate keys are reported and stay in the tree, to find its other faults too. */
cJSON *json_parse_past_duplicates(const char *text, const char *source, Arena *arena, Error *error);

/* Gives a tree to the arena. NULL if it was NULL or memory ran out. */
cJSON *json_own(cJSON *tree, Arena *arena);

/* A member, whatever its letter case. NULL if it is missing or null, or `object` is no object. */
cJSON *json_member(const cJSON *object, const char *key);

/* The text of a string; "" for NULL and for any other value. */
const char *json_text(const cJSON *node);

/* Sets or replaces a member, and takes over `value` either way. False when out of memory. */
bool json_put(cJSON *object, const char *key, cJSON *value);

/* Adds to a list, in the same way. */
bool json_push(cJSON *list, cJSON *value);

/* A number that prints exactly. */
cJSON *json_number(double value);

/* A copy whose numbers print exactly. NULL when out of memory. */
cJSON *json_exact_copy(const cJSON *tree);

/* Indented UTF-8 with a final newline, in the arena. NULL when out of memory. */
const char *json_print(const cJSON *tree, Arena *arena);
