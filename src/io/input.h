/* Reads files: every input goes through here, for its size limit and its encoding. */
#pragma once

#include <stdio.h>

#include "base/arena.h"
#include "base/error.h"

enum {
    INPUT_MAX_BYTES = 64 << 20
};

/* The whole of a file, or of standard input for "-", as UTF-8 in the arena. NULL on failure. */
char *input_read(const char *path, Arena *arena, Error *error);

/* For a file that may be too large to hold: a stream of single-byte text, in which each line has
 * yet to go through text_decode. The caller closes it before the arena is freed. NULL on failure.
 */
FILE *input_stream(const char *path, Arena *arena, Error *error);

bool path_is_file(const char *path);
bool path_is_regular(const char *path); /* a file, and no pipe or device */
bool path_is_folder(const char *path);

/* The last part of a path. */
const char *path_name(const char *path);

/* The last part of a path, without its extension. NULL when out of memory. */
char *path_stem(const char *path, Arena *arena);

/* `relative`, counted from the folder that holds `file`. NULL when out of memory. */
char *path_beside(const char *file, const char *relative, Arena *arena);
