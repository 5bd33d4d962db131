/* veer replaces or removes only the files that it wrote, as it wrote them. An Output sees to that
 * by itself. A command also locks its folder and checks its names before any work, so that a
 * refusal comes at once and leaves all as it was. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

/* Makes the folder, and keeps every other veer out of it until the arena is freed. */
bool folder_lock(const char *folder, Arena *arena, Error *error);

/* Refuses any of `names`, which ends with NULL, that an edited or a foreign file has. */
bool folder_check_names(const char *folder, const char *const *names, Error *error);

typedef bool NameFilter(const char *name);

/* Refuses edited files among those that `earlier` accepts, and also foreign ones among those that
 * `needed` accepts. Either may be NULL, for none. The folder need not exist. */
bool folder_check_files(const char *folder, NameFilter *earlier, NameFilter *needed, Error *error);

/* Removes veer's own files among those that `earlier` accepts, but for the names in `spared`, and
 * what a killed process left half written. Either may be NULL. Nobody may be writing here. */
bool folder_remove_own(const char *folder, NameFilter *earlier, const char *const *spared,
                       Error *error);
