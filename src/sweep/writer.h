/* Writes a sweep's rows into its folder. Rows are appended to results.csv.partial and
 * timing.csv.partial, which take their real names only when all are there. Whatever stops the
 * sweep, the whole rows in those two files are what --resume goes on from. */
#pragma once

#include <stdio.h>

#include "sweep/out_folder.h"
#include "sweep/reader.h"

typedef enum {
    SWEEP_WRITER_NEW,    /* refuses a folder that holds results */
    SWEEP_WRITER_RESUME, /* goes on from them, if the definition is the same */
    SWEEP_WRITER_FORCE,  /* replaces them */
} SweepWriterMode;

typedef struct {
    const Sweep *sweep;
    const char *folder;
    FILE *files[2]; /* results and timing; NULL if the sweep was finished already */
    uint64_t rows;
    double flushed_at;
} SweepWriter;

/* Refuses a folder whose sweep.json is of another definition, or of another version of veer. */
bool sweep_check_resume(const Sweep *sweep, const char *folder, Error *error);

/* Rows that the folder already holds go to `consumer`. */
bool sweep_writer_open(SweepWriter *writer, const Sweep *sweep, const char *folder,
                       SweepWriterMode mode, RowConsumer *consumer, Error *error);
bool sweep_writer_add(SweepWriter *writer, const SweepRow *row, Error *error);

/* Always to be called. With `finished`, the files take their names. */
bool sweep_writer_close(SweepWriter *writer, bool finished, Error *error);
