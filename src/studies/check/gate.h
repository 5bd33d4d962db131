/* Checks stored results: against requirements, and against older results of the same runs. */
#pragma once

#include "studies/check/regression.h"

/* One row, or one requirement on a success rate, or one mean of a metric. */
typedef struct {
    const char *group; /* its scenario */
    const char *name;
    const char *failure; /* "" if it passes */
} GateCase;

typedef struct GateReporter {
    void (*report)(struct GateReporter *self, const GateCase *verdict);
} GateReporter;

typedef struct {
    const char *results;
    const char *against; /* may be NULL */
    RegressionRule rule;
    bool metrics_named; /* so both files must have those that the rule checks */
    bool aggregate;     /* compare the means of each stack, and not each row */
    const Requirement *requirements;
    size_t requirement_count;

    /* Set by gate_check. */
    size_t unmatched; /* rows that the old results do not have */
    size_t errors;    /* rows that ended in error */
} Gate;

/* False only for bad input. */
bool gate_check(Gate *gate, GateReporter *reporter, Arena *arena, Error *error);
