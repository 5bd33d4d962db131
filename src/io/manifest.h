/* Which files of a folder veer wrote. Each folder that it writes into has a hidden manifest, with a
 * checksum and a name on each line. A file is entered before it takes its name, so a command that
 * is killed at any moment leaves none that veer would not know again. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

#define MANIFEST_FILE ".veer-files"

typedef struct {
    const char *folder;
    struct ManifestEntry *entries; /* by name */
    size_t count, room;
} Manifest;

typedef enum {
    FILE_ABSENT,
    FILE_OWN,
    FILE_EDITED, /* veer wrote it, and it has changed since */
    FILE_FOREIGN,
} FileOwner;

/* A folder without a manifest gets one in memory, of the files that are known by their content. The
 * folder need not exist. */
bool manifest_load(const char *folder, Arena *arena, Manifest *manifest, Error *error);

/* A link or a folder is always foreign. */
FileOwner manifest_owner(const Manifest *manifest, const char *name);

/* Refuses a name that cannot be written without loss: that of an edited or a foreign file. */
bool manifest_check(const Manifest *manifest, const char *name, Error *error);

/* Enters the file at `draft`, which is about to be renamed to `name`. */
bool manifest_add(const char *folder, const char *name, const char *draft, Error *error);

/* Leaves one line for each file that is still there, in order of name, and no manifest if there is
 * none. It is as valid without that, so a failure is no fault. */
void manifest_tidy(const char *folder);

/* Of a file's bytes, against accidents and not against forgery. 0 if it cannot be read. */
uint64_t file_checksum(const char *path);
