/* Reads results.csv or metrics.csv by the names of its columns, so also from another version of
 * veer or after a trip through a spreadsheet. */
#pragma once

#include "formats/results.h"
#include "io/csv_reader.h"

typedef struct {
    CsvFile *csv;
    const char *path;
    int labels[RESULT_LABELS];
    int varied[MAX_VARIED_KEYS]; /* in the file's order */
    size_t varied_count;
    int outcome, reason, run;
    int metrics[METRIC_COUNT]; /* NO_COLUMN for one that the file lacks */
} ResultsFile;

/* `path` may also be a folder that has one of the two files. */
bool results_open(ResultsFile *file, const char *path, Arena *arena, Error *error);

/* False at the end, and on a fault. The labels are valid until the next row. */
bool results_next(ResultsFile *file, RunLabels *labels, RunResult *result, Error *error);

/* A varied cell of the present row as a number; NAN if it is text. */
double results_varied_number(ResultsFile *file, size_t key);
