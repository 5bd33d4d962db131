/* Tables of single runs: one by itself, and several side by side. */
#pragma once

#include "formats/results.h"
#include "report/table.h"

/* For people a metric a line, with units; for programs the row of metrics.csv. */
void run_table(Table *table, TableFormat format, const RunLabels *labels, const RunResult *result);

/* Every stack on every scenario, scenario by scenario. */
typedef struct {
    size_t scenario_count, stack_count;
    const char *const *stack_names;
    size_t baseline; /* a stack, or stack_count for none */
    const RunLabels *labels;
    const RunResult *results;
    const Timing *timings; /* optional: programs then get the planning times too */
} SideBySide;

/* For people a column a stack; for programs a row a run. A reduction is given only between two
 * successful runs. */
void comparison_table(Table *table, TableFormat format, const SideBySide *runs);
