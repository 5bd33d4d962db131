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

/* A claim as people read it, on a terminal or in a report. */
typedef struct {
    const char *id, *quantity, *unit, *verdict;
    ClaimKind kind;
    double published, measured, holds_share;
    Interval holds;
} ClaimLine;

extern const char *const claim_line_columns[];
extern const char *const verdict_columns[];
extern const char cross_title[], cross_explanation[];

void add_claim_line(Table *table, const ClaimLine *line);

/* For people: each paper with its notes, the count of verdicts, and the cross table if it is given.
 */
bool print_reproduction(const Audit *audits, size_t count, const CrossTable *cross,
                        TableFormat format, Arena *arena, FILE *out, Error *error);
