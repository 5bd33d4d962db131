/* A table in memory, printed in any of the command's formats. Cells are added in reading order,
 * the header first. Running out of memory is remembered and reported when the table is printed. */
#pragma once

#include <stdio.h>

#include "base/arena.h"
#include "base/error.h"
#include "base/number.h"
#include "base/row.h"

typedef enum {
    FORMAT_TEXT,
    FORMAT_CSV,
    FORMAT_JSON,
    FORMAT_MARKDOWN,
    FORMAT_LATEX,
} TableFormat;

extern const char *const table_format_names[];

static inline bool format_is_for_people(TableFormat format)
{
    return format != FORMAT_CSV && format != FORMAT_JSON;
}

/* Start it as {.arena = ...}. */
typedef struct {
    Arena *arena;
    size_t width; /* set by the end of the first row */
    Cell *cells;
    size_t count, room;
    bool broken;
    size_t label_columns; /* if any, a wide table is cut into blocks that each start with these */
} Table;

/* Text is copied. */
void table_add(Table *table, Cell cell);
void table_printf(Table *table, const char *format, ...) PRINTF_LIKE(2);

/* Fills the rest of the row with empty cells. */
void table_end_row(Table *table);

/* Each adds cells and ends the row. `names` ends with NULL. */
void table_row(Table *table, const Cell *cells, size_t count);
void table_header(Table *table, const char *const *names);

/* Adds the rows that it is given to a table. */
typedef struct {
    RowSink sink;
    Table *table;
} TableSink;

TableSink table_sink(Table *table);

/* For people: whole numbers as they are, the rest to four figures and at most four decimals. */
const char *cell_readable(Cell cell, NumberText *buffer);

/* Whether a column holds a number, and so is aligned to the right. */
bool table_is_numeric(const Table *table, size_t column);

/* For a page of limited width: the label columns, and as many from `*next` on as fit beside them.
 * Start with `*next` 0; the last block leaves it at the table's width. A row with nothing in
 * a later block is left out of it. */
Table table_block(const Table *table, bool headings_wrap, size_t *next);

bool table_print(const Table *table, TableFormat format, FILE *out, Error *error);
