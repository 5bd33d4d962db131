/* Checks stored results: against requirements, and against older results of the same runs. */
#pragma once

#include "api/requirement.h"

/* One row, or one requirement on a success rate. */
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
    double tolerance;    /* as a share of the old value */
    const Requirement *requirements;
    size_t requirement_count;

    size_t unmatched; /* set by gate_check: rows that the old results do not have */
} Gate;

/* False only for bad input. */
bool gate_check(Gate *gate, GateReporter *reporter, Arena *arena, Error *error);
