/* The cross table of `veer reproduce`, for programs and for people. */
#pragma once

#include "report/table.h"
#include "studies/claims/cross.h"

/* cross.csv. The header ends with NULL. */
extern const char *const cross_columns[];
void cross_rows(const CrossTable *cross, RowSink *rows);

extern const char cross_title[], cross_explanation[];

/* With its heading. On a terminal, the built-in scenes are summed up. */
bool print_cross_table(const CrossTable *cross, TableFormat format, Arena *arena, FILE *out,
                       Error *error);
