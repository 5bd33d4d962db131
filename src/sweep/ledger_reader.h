/* Reads back the rows of a sweep's results and timing files, side by side, to resume or merge it.
 */
#pragma once

#include "formats/results_reader.h"
#include "sweep/engine.h"

typedef struct {
    const Sweep *sweep;
    const char *folder;
    Arena arena;
    ResultsFile results;
    CsvFile *timing;
    uint64_t rows;
    long ends[2]; /* the offsets after the last whole row */
    Error fault;  /* why the rows ended, if they did so early */
} LedgerReader;

/* `suffix` is "" for a finished sweep. */
bool ledger_reader_open(LedgerReader *reader, const Sweep *sweep, const char *folder,
                        const char *suffix, Error *error);

/* False at the end, or at a row that is not whole or not the one due. The row borrows its labels.
 */
bool ledger_reader_next(LedgerReader *reader, SweepRow *row);

/* The same for a finished sweep, where that is a fault. */
bool ledger_reader_expect(LedgerReader *reader, SweepRow *row, Error *error);
void ledger_reader_close(LedgerReader *reader);
