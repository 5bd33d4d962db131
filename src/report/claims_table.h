/* The tables of `veer reproduce`. */
#pragma once

#include "report/table.h"
#include "studies/claims/cross.h"

/* For programs: claims.csv and cross.csv. The headers end with NULL. */
extern const char *const claim_columns[];
extern const char *const cross_columns[];

/* `runs` is where the paper's runs are kept within the output folder, or NULL. */
void claim_rows(const Audit *audit, const char *runs, RowSink *rows);
void cross_rows(const CrossTable *cross, RowSink *rows);

extern const char cross_title[], cross_explanation[];

/* For people: the claims, the cross table if it is given, and the count of verdicts. On a terminal,
 * several papers come without their variants and remarks. */
bool print_reproduction(const Audit *audits, size_t count, const CrossTable *cross,
                        TableFormat format, Arena *arena, FILE *out, Error *error);
