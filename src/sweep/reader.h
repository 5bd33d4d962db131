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
} SweepReader;

/* `suffix` is "" for a finished sweep. */
bool sweep_reader_open(SweepReader *reader, const Sweep *sweep, const char *folder,
                       const char *suffix, Error *error);

/* False at the end, or at a row that is not whole or not the one due. The row borrows its labels.
 */
bool sweep_reader_next(SweepReader *reader, SweepRow *row);

/* The same for a finished sweep, where that is a fault. */
bool sweep_reader_expect(SweepReader *reader, SweepRow *row, Error *error);
void sweep_reader_close(SweepReader *reader);
