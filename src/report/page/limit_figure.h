/* The figures of limits.csv: where along the key each stack meets the requirements. */
#pragma once

#include "report/page/page.h"

/* A row of the file. Values are in the units that were typed. */
typedef struct {
    const char *scenario;
    const char *series; /* the stack, with the values of any varied key but the first */
    const char *level;  /* the first varied key's value, or "" */
    double level_value; /* NAN if that is no number */
    double passes_at, fails_at;
    Interval tried;
} LimitRow;

typedef struct {
    const LimitRow *rows; /* of one scenario, in the file's order */
    size_t count;
    Interval range;
    const char *key_label, *level_label;
} LimitChart;

/* The boundary of each stack over the first varied key if that is a number, and else a bar for each
 * stack. */
void limit_figure(Page *page, const LimitChart *chart, Error *error);
