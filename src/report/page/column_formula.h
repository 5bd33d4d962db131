/* Formulas over the rows of a stored table. Beside its columns they know COLUMN.change, the change
 * per row, and for a column of text COLUMN.WORD, which is 1 where it has that word. */
#pragma once

#include "report/page/run_data.h"

/* Why something cannot be drawn; empty if it can. */
typedef struct {
    char text[768];
} DrawFault;

/* The value at each row, in the arena. NULL on a fault. */
double *column_formula(const DataTable *table, const char *formula, Arena *arena, DrawFault *fault);

/* A copy with only the rows at which `where` is true. */
bool data_table_where(const DataTable *table, const char *where, Arena *arena, DataTable *kept,
                      DrawFault *fault);

/* Keeps the first fault, and returns false. */
bool draw_fault(DrawFault *fault, const char *format, ...) PRINTF_LIKE(2);
