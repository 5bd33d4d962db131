/* A search's folder: search.json, and a row of results.csv for each run. Rows are appended to
 * results.csv.partial, which takes its real name at the end. A search is resumed by making it again
 * with the runs that are there read back. */
#pragma once

#include "formats/results_reader.h"
#include "studies/search/trial.h"
#include "sweep/writer.h"

typedef struct {
    const Sweep *sweep;
    const char *folder;
    Arena *arena;
    cJSON *record;       /* search.json; what is added to it is saved at the end */
    FILE *file;          /* NULL if the search was finished already */
    ResultsFile earlier; /* its csv is NULL once there are no more rows to read back */
    long end;            /* the offset after the last row that was read back */
} TrialLog;

/* `definition` is a checksum of the options that decide the search's course; that of its scenes
 * and stacks is added here. */
bool trial_log_open(TrialLog *log, const Sweep *sweep, const char *folder, SweepWriterMode mode,
                    uint64_t definition, Arena *arena, Error *error);

/* Completes a trial whose point and number are set. False if it is yet to be run, or on a fault.
 * `scenario` is its label, which is valid until the next call. */
bool trial_log_read(TrialLog *log, Trial *trial, const char **scenario, Error *error);

bool trial_log_add(TrialLog *log, const Trial *trial, const RunLabels *labels, Error *error);

/* Hands the rows so far to the system, so that killing the process does not lose them. */
bool trial_log_flush(TrialLog *log, Error *error);

/* Always to be called after trial_log_open. Returns whether it is finished and saved. */
bool trial_log_close(TrialLog *log, bool finished, Error *error);
