/* Reads a trajectory CSV, veer's own or another tool's, and mends what loggers do to one. */
#pragma once

#include "sim/score.h"

enum {
    MAX_TRACE_LINES = 2000000 /* below the header */
};

/* What was mended. No position is ever left out, so no contact is lost. */
typedef struct {
    const char *time_column; /* as the file calls it */
    double clock_start;      /* s; NAN unless the times were a clock's, and now count from this */
    const char *clock_unit;  /* that the size of those stamps showed */
    size_t repeated;         /* rows that were the one before again, and are left out */
    size_t retimed;          /* rows with no time of their own, which their positions gave them */
    size_t blank;            /* rows with no position, which are left out */
    Interval longest_gap;    /* s, that those leave; empty if they are all at the ends */
} TraceRepairs;

/* It needs a time, x and y, and takes the other columns of trajectory.csv that are there. Times
 * that begin after `duration`, the scenario's, are a clock's. */
bool trace_read(const char *path, double duration, Arena *arena, Trace *trace,
                TraceRepairs *repairs, Error *error);
