/* Claims as people read them, on a terminal or in a report. */
#pragma once

#include "report/table.h"
#include "studies/claims/paper.h"

/* No text is NULL. */
typedef struct {
    const char *paper, *id, *variant_of, *quantity, *unit, *verdict, *evidence;
    const char *rests_on; /* names between spaces */
    const char *note, *cause, *weakness;
    ClaimKind kind;
    double published, measured, holds_share;
    Interval holds, range;
} ClaimLine;

typedef struct {
    const ClaimLine *items;
    size_t count;
} ClaimLines;

/* These fill an empty table. */
void claims_in_full(ClaimLines lines, Table *table);

/* The same in two tables, each as wide as a page. */
void claims_in_two(ClaimLines lines, Table *results, Table *trials);

/* For a terminal, and so without `rests_on`. A summary leaves out the variants and `holds_share`.
 */
void claims_in_brief(ClaimLines lines, bool is_summary, Table *table);

/* A row a paper. Variants count in the last column alone. */
void verdict_counts(ClaimLines lines, Table *table);

/* Each sentence of the notes, causes and weaknesses once, beside the claims that it is about. */
void claim_remarks(ClaimLines lines, Table *table);

extern const char evidence_explanation[];
