/* Finds the columns of another tool's trajectory that contradict its positions. */
#pragma once

#include "sim/score.h"

enum {
    MAX_CONTRADICTIONS = 3
};

/* Each names a column, and the remedy. */
typedef struct {
    char lines[MAX_CONTRADICTIONS][256];
    size_t count;
} Contradictions;

/* For a trace as it was read, before trace_complete. */
Contradictions trace_contradictions(const Trace *trace);
