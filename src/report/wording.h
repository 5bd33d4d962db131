/* How metrics, units and outcomes read in what is made for people. Files for scripts keep the names
 * and SI. */
#pragma once

#include "report/table.h"
#include "sim/judge.h"
#include "sim/metrics.h"

typedef struct {
    char text[96];
} Wording;

/* As "peak lateral acceleration (m/s²)", for a value in SI. */
Wording metric_words_with_unit(Metric metric);

/* Words in LaTeX, which goes into a paper; elsewhere the name, which --require takes. */
Wording metric_label(Metric metric, TableFormat format);
const char *outcome_label(Outcome outcome, TableFormat format);

/* Angles are in degrees in every table for people. */
typedef struct {
    const char *symbol;
    double in_si;
} ShownUnit;

ShownUnit shown_unit(Unit unit, TableFormat format);

/* The SI symbol with its powers raised, as "m/s²". */
const char *unit_typeset(Unit unit);
