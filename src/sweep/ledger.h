/* A sweep's folder while it is being filled. Rows are appended to results.csv.partial and
 * timing.csv.partial, which take their real names only when all are there. Whatever stops the
 * sweep, the whole rows in those two files are what --resume goes on from. */
#pragma once

#include <stdio.h>

#include "sweep/ledger_reader.h"
#include "sweep/out_folder.h"

typedef enum {
    LEDGER_NEW,    /* refuses a folder that holds results */
    LEDGER_RESUME, /* goes on from them, if the definition is the same */
    LEDGER_FORCE,  /* replaces them */
} LedgerMode;

typedef struct {
    const Sweep *sweep;
    const char *folder;
    FILE *files[2]; /* results and timing; NULL if the sweep was finished already */
    uint64_t rows;
    double flushed_at;
} Ledger;

/* Rows that the folder already holds go to `taker`. */
bool ledger_open(Ledger *ledger, const Sweep *sweep, const char *folder, LedgerMode mode,
                 RowTaker *taker, Error *error);
bool ledger_add(Ledger *ledger, const SweepRow *row, Error *error);

/* Always to be called. With `finished`, the files take their names. */
bool ledger_close(Ledger *ledger, bool finished, Error *error);
