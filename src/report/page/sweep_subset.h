/* The counts, intervals and quantiles that a report shows of some rows of a sweep. */
#pragma once

#include "report/page/sweep_data.h"

/* The rows of one stack, at given levels of up to two keys. At a level, untriggered ones are left
 * out: they would show as safe what was never tried. */
typedef struct {
    size_t stack;
    size_t fixed; /* how many of the following count */
    size_t keys[2], levels[2];
} Subset;

typedef struct {
    uint64_t runs, comfortable, foresight, untriggered;
    uint64_t solution_faults[SOLUTION_FAULTS + 1];
    uint64_t outcomes[OUTCOME_OPEN];
    Interval success, valid; /* of the rates */
} OutcomeCounts;

/* Uses data->scratch. */
OutcomeCounts subset_counts(const SweepData *data, const Subset *subset);

/* Sorts the values of a shown metric into data->scratch, and returns how many there are. */
size_t subset_values(const SweepData *data, const Subset *subset, size_t shown);

/* Of the `count` values in data->scratch; NAN if there are none. */
double scratch_quantile(const SweepData *data, size_t count, double share);
