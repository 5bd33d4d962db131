/* Reads JSON into structs by their parameter tables, and writes them back. A reader goes on after a
 * fault, so that one pass finds them all; callers compare Error.count before and after. */
#pragma once

#include "base/param.h"
#include "geometry/vec2.h"
#include "io/json.h"

/* KEY=VALUE from the command line. */
typedef struct {
    const char *key, *value;
    const char *option; /* the one that gave it, e.g. "--set" */
} Override;

typedef struct {
    const char *source;        /* names the document in messages */
    const Override *overrides; /* applied to it; a fault in one is blamed on its option */
    size_t override_count;
    Arena *arena;
    Error *error;
    Error *warnings; /* takes a line for each likely mistake; may be NULL */

    /* As in Document. With neither, a file that is named is read anew, from the working folder. */
    const char *origin;
    struct LinkedFiles *files;
} Reader;

/* Adds "SOURCE: PATH: message" and returns false. */
bool read_fault(const Reader *reader, const KeyPath *path, const char *format, ...) PRINTF_LIKE(3);

/* Adds "SOURCE: warning: PATH: message" to the warnings, if they are wanted. */
void read_warning(const Reader *reader, const KeyPath *path, const char *format, ...)
    PRINTF_LIKE(3);

/* Whether there are so many faults that reading on would help nobody. */
bool reader_has_too_many_faults(const Reader *reader);

/* Zeroed memory, or NULL and a fault. */
void *reader_alloc(const Reader *reader, size_t count, size_t size);

/* Checks one value against its parameter, and stores it. */
void read_value(const Reader *reader, const cJSON *node, const KeyPath *path, const Param *param,
                void *settings);

/* Sets every parameter of `table` from `object` or to its default. `others`, which ends with NULL,
 * names the keys that the caller reads; any further key is a fault. `object` may be NULL. */
bool read_params(const Reader *reader, const cJSON *object, const KeyPath *path, const Param *table,
                 void *settings, const char *const *others);

/* The same, but a parameter that `object` does not give keeps its value. */
bool read_params_over(const Reader *reader, const cJSON *object, const KeyPath *path,
                      const Param *table, void *settings, const char *const *others);

/* Like read_params, but also takes a list of the values in the table's order, as [x, y]. The first
 * `required` parameters must be given. */
bool read_tuple(const Reader *reader, const cJSON *node, const KeyPath *path, const Param *table,
                size_t required, void *settings);

/* A member that is text, or a number as its digits. `fallback` if it is missing or faulty. */
const char *read_text(const Reader *reader, const cJSON *object, const KeyPath *path,
                      const char *key, const char *fallback);

/* The same for a file's name, which write_path gives as a list of bytes unless it is UTF-8. */
const char *read_path(const Reader *reader, const cJSON *object, const KeyPath *path,
                      const char *key, const char *fallback);

/* The length of a list of at most `limit` items; 0 if it is NULL or faulty. */
size_t read_list(const Reader *reader, const cJSON *list, const KeyPath *path, size_t limit);

/* The same for an object whose keys are the user's own names. */
size_t read_members(const Reader *reader, const cJSON *object, const KeyPath *path, size_t limit);

/* A list of [x, y] or {"x": ..., "y": ...}, less repeated neighbours. NULL on a fault. */
Vec2 *read_points(const Reader *reader, const cJSON *list, const KeyPath *path, size_t limit,
                  size_t *count);

/* Checks that a document is an object, in a format that this version knows. */
bool read_format(const Reader *reader, const cJSON *document, const KeyPath *path);

/* These add to `object`, leave out what is unset, and return false when out of memory. */
bool write_params(cJSON *object, const Param *table, const void *settings);
bool write_text(cJSON *object, const char *key, const char *text);
bool write_path(cJSON *object, const char *key, const char *path);
bool write_points(cJSON *object, const char *key, const Vec2 *points, size_t count);

/* Adds a member that holds the parameters, and returns it; NULL when out of memory. */
cJSON *write_section(cJSON *object, const char *key, const Param *table, const void *settings);
