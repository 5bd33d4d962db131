/* Reads CSV a row at a time, as programs and spreadsheets save it: any of the usual encodings and
 * line ends; commas, semicolons, tabs or spaces; decimal commas; lines above the header; empty
 * rows; and headers that are padded, capitalised, or have a unit, as "Speed (km/h)" or in a row
 * below. */
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "base/units.h"

enum {
    CSV_MAX_COLUMNS = 1024,
    CSV_MAX_ROW_BYTES = 1 << 20,
    NO_COLUMN = -1
};

typedef struct CsvFile CsvFile;

/* The header is the first line that has all of `required`, which ends with NULL and may give
 * a column other names, as "t|time". The file is closed with the arena. NULL on failure. */
CsvFile *csv_open(const char *path, const char *const *required, Arena *arena, Error *error);

int csv_width(const CsvFile *file);
const char *csv_name(const CsvFile *file, int column);

/* Letter case, and spaces for underscores, do not count. NO_COLUMN if there is none. */
int csv_column(const CsvFile *file, const char *name);

/* The column of the first of the names in "t|time" that the file has. */
int csv_column_among(const CsvFile *file, const char *names);

/* False at the end, and on a fault. */
bool csv_next(CsvFile *file, Error *error);

/* No more rows than this are to come. Counting may stop once it is past `enough`. */
size_t csv_lines_left(CsvFile *file, size_t enough);

/* Of the present row; "" for NO_COLUMN. Valid until the next row. */
const char *csv_text(const CsvFile *file, int column);

/* In SI; NAN for an empty cell or NO_COLUMN. */
bool csv_number(CsvFile *file, int column, Unit unit, double *value, Error *error);

/* Adds "PATH: line N: message" and returns false. */
bool csv_fault(const CsvFile *file, Error *error, const char *format, ...) PRINTF_LIKE(3);

/* The offset after the present row; -1 if the file ends before the row's line does. */
long csv_row_end(const CsvFile *file);
