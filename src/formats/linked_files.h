/* The files that a scenario names: roads and catalogs. Each is read once, however many runs use it,
 * and what was made of it is read-only. Threads may share a LinkedFiles. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

enum {
    LINKED_MAX_FILES = 1000
};

typedef struct LinkedFiles LinkedFiles;

/* It lives as long as the arena, and so does all that it gives out. NULL when out of memory. */
LinkedFiles *linked_files_new(Arena *arena);

/* Makes something of a file or a folder, in the arena. NULL on failure. */
typedef const void *LinkedRead(const char *path, Arena *arena, Error *error);

/* What `read` made of the path when it was first asked for, or NULL and the same faults again. */
const void *linked_files_get(LinkedFiles *files, const char *path, LinkedRead *read, Error *error);

/* `named`, as it stands in the file `from`: counted from that file's folder, and with / or
 * \ between its parts. NULL when out of memory. */
const char *linked_path(const char *from, const char *named, Arena *arena);

/* Of the text of the file at that place; 0 if it cannot be read. */
uint64_t linked_checksum(const char *from, const char *named);
