/* Which files of a folder veer wrote. Each folder that it writes into has a hidden ledger, with a
 * checksum and a name on each line. A file is entered before it takes its name, so a command that
 * is killed at any moment leaves none that veer would not know again. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

#define LEDGER_FILE ".veer-files"

typedef struct {
    const char *folder;
    struct LedgerEntry *entries; /* by name */
    size_t count, room;
} Ledger;

typedef enum {
    FILE_ABSENT,
    FILE_OWN,
    FILE_EDITED, /* veer wrote it, and it has changed since */
    FILE_FOREIGN,
} FileOwner;

/* A folder without a ledger gets one in memory, of the files that are known by their content. The
 * folder need not exist. */
bool ledger_load(const char *folder, Arena *arena, Ledger *ledger, Error *error);

/* A link or a folder is always foreign. */
FileOwner ledger_owner(const Ledger *ledger, const char *name);

/* Refuses a name that cannot be written without loss: that of an edited or a foreign file. */
bool ledger_check(const Ledger *ledger, const char *name, Error *error);

/* Enters the file at `draft`, which is about to be renamed to `name`. */
bool ledger_add(const char *folder, const char *name, const char *draft, Error *error);

/* Leaves one line for each file that is still there, in order of name, and no ledger if there is
 * none. It is as valid without that, so a failure is no fault. */
void ledger_tidy(const char *folder);

/* Of a file's bytes, against accidents and not against forgery. 0 if it cannot be read. */
uint64_t file_checksum(const char *path);
