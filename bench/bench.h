/* The benchmark harness. Each file of bench/ defines one function that adds lines to the report,
 * and is listed in bench/main.c. */
#pragma once

#include <glob.h>

#include "report/table.h"
#include "sim/loop.h"

/* Over the repeats of one measurement. */
typedef struct {
    double median, low, high; /* low and high are the quartiles */
} Spread;

/* CPU seconds per call of `work`. */
Spread bench_time(void (*work)(void *context), void *context);

/* The same from one short measurement, for a caller that takes turns between several. */
double bench_once(void (*work)(void *context), void *context);

/* The same from a single call, for work that has to be undone before the next. */
double bench_single(void (*work)(void *context), void *context);

/* The time of `work` on `over` divided by its time on `under`. The two take turns, so that a change
 * in the machine's load meets both. */
Spread bench_ratio(void (*work)(void *context), void *over, void *under);

Spread spread_of(double *values, size_t count);
Spread spread_scaled(Spread spread, double factor);

void bench_line(Table *report, const char *what, Spread spread, const char *unit);

typedef enum {
    AT_LEAST,
    AT_MOST,
} Bound;

/* A section's table is the first member of its Report. */
typedef struct {
    Table lines;
    Table *targets;
} Report;

/* A line for the table of targets, which is printed first. The median has to meet `target`. */
void bench_target(Table *report, const char *what, Spread spread, const char *unit, Bound bound,
                  double target);

/* A line for the time of one call, in microseconds. Returns the median in seconds. */
double bench_call(Table *report, const char *what, void (*work)(void *context), void *context);

/* A built-in scenario or a file, a configuration or NULL, and KEY=VALUE words between spaces.
 * Bad input ends the benchmark. */
Setup bench_setup(const char *scenario, const char *config, const char *sets, Arena *arena);

/* The files that the pattern in $COMMONROAD_FILES names; the caller frees them. False if it is not
 * set. */
bool bench_commonroad_files(glob_t *files);

/* Runs a Setup once; it fits bench_time. */
void bench_simulate(void *setup);

/* Ends the benchmark if `memory` is NULL. */
void *bench_must(void *memory);
