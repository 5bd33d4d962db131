/* What a folder holds. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    const char **paths; /* the folder's name and the entry's */
    size_t count;
} Listing;

/* The entries that `wanted` accepts, or all for NULL, in byte order whatever the locale. */
bool folder_list(const char *folder, bool (*wanted)(const char *name), Arena *arena,
                 Listing *listing, Error *error);

/* Copies the files of a folder that has no subfolders. */
bool folder_copy(const char *from, const char *to, Error *error);

/* Whether the folder has a file of that name. */
bool folder_has(const char *folder, const char *name);
