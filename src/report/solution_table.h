/* The cells on how many of a set of runs are valid CommonRoad solutions, and why the others are
 * not. */
#pragma once

#include "report/table.h"
#include "sim/commonroad_check.h"

void add_solution_headers(Table *table);

/* How many runs have a verdict. `faults` counts them by SolutionFault. */
uint64_t solutions_judged(const uint64_t faults[SOLUTION_FAULTS]);

void add_solution_cells(Table *table, const uint64_t faults[SOLUTION_FAULTS], Interval interval);

/* What follows the name of a stack, of whose runs this share had sim.foresight. */
static inline const char *foresight_mark(double share)
{
    return share >= 1 ? " (foresight)" : share > 0 ? " (some with foresight)" : "";
}
