/* The tables of `veer reproduce`. */
#pragma once

#include "report/table.h"
#include "studies/claims/cross.h"

/* For programs: claims.csv. The header ends with NULL. */
extern const char *const claim_columns[];

/* `runs` is where the paper's runs are kept within the output folder, or NULL. */
void claim_rows(const Audit *audit, const char *runs, RowSink *rows);

/* For people: the claims, the cross table if it is given, and the count of verdicts. On a terminal,
 * several papers come without their variants and remarks. */
bool print_reproduction(const Audit *audits, size_t count, const CrossTable *cross,
                        TableFormat format, Arena *arena, FILE *out, Error *error);
