/* Fills a counterpart's panels or its table from the files of its runs. */
#pragma once

#include "report/page/column_formula.h"
#include "report/page/panel_chart.h"
#include "report/table.h"

typedef struct {
    const Counterpart *counterpart;
    const char *folder; /* that holds a folder for each run */
    Arena *arena;
    Error *error;    /* for a damaged file */
    DrawFault fault; /* for a file, a column or rows that the runs do not have */
    struct {
        const char *file;
        DataTable table;
    } last_read[MAX_COUNTERPART_RUNS];
} CounterpartSource;

/* NULL on failure. */
const char *counterpart_run_folder(CounterpartSource *source, size_t run);

/* The rows of a series' file that meet its condition; false if the file has none at all. */
bool counterpart_rows(CounterpartSource *source, size_t run, const SeriesSpec *series,
                      DataTable *rows);

/* One for each of the counterpart's panels, in the arena. NULL on a fault. */
DrawnPanel *counterpart_panels(CounterpartSource *source);

/* A row for each panel, with the mean of its value in each run beside the published one. */
bool counterpart_table(CounterpartSource *source, Table *table);
