#include "bench.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <stdlib.h>
#include <string.h>

#include "api/job.h"
#include "base/clock.h"
#include "formats/config_json.h"
#include "formats/override.h"

enum {
    REPEATS = 15,
    PAIRS = 5,
    MAX_SETS = 32
};
static const double repeat_seconds = 0.01;

static double time_calls(void (*work)(void *), void *context, size_t calls)
{
    double start = clock_thread_seconds();
    for (size_t i = 0; i < calls; i++) {
        work(context);
    }
    return clock_thread_seconds() - start;
}

Spread bench_time(void (*work)(void *context), void *context)
{
    size_t calls = 1;
    while (time_calls(work, context, calls) < repeat_seconds) {
        calls *= 2;
    }
    double seconds[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        seconds[i] = time_calls(work, context, calls) / (double)calls;
    }
    return spread_of(seconds, REPEATS);
}

double bench_once(void (*work)(void *context), void *context)
{
    double seconds = 0;
    size_t calls = 0;
    for (size_t batch = 1; seconds < repeat_seconds; batch = 1 + calls / 2) {
        seconds += time_calls(work, context, batch);
        calls += batch;
    }
    return seconds / (double)calls;
}

double bench_single(void (*work)(void *context), void *context)
{
    return time_calls(work, context, 1);
}

Spread bench_ratio(void (*work)(void *context), void *over, void *under)
{
    double ratios[PAIRS];
    for (size_t i = 0; i < PAIRS; i++) {
        ratios[i] = bench_once(work, over);
        ratios[i] /= bench_once(work, under);
    }
    return spread_of(ratios, PAIRS);
}

Spread spread_of(double *values, size_t count)
{
    gsl_sort(values, 1, count);
    return (Spread){gsl_stats_quantile_from_sorted_data(values, 1, count, 0.5),
                    gsl_stats_quantile_from_sorted_data(values, 1, count, 0.25),
                    gsl_stats_quantile_from_sorted_data(values, 1, count, 0.75)};
}

Spread spread_scaled(Spread spread, double factor)
{
    return (Spread){spread.median * factor, spread.low * factor, spread.high * factor};
}

void bench_line(Table *report, const char *what, Spread spread, const char *unit)
{
    const Cell cells[] = {cell_text(what), cell_number(spread.median), cell_number(spread.low),
                          cell_number(spread.high), cell_text(unit)};
    table_row(report, cells, COUNT_OF(cells));
}

void bench_target(Table *report, const char *what, Spread spread, const char *unit, Bound bound,
                  double target)
{
    bool holds = bound == AT_LEAST ? spread.median >= target : spread.median <= target;
    const char *wanted =
        arena_printf(report->arena, "%s %g", bound == AT_LEAST ? "at least" : "at most", target);
    const Cell cells[] = {cell_text(what),
                          cell_number(spread.median),
                          cell_number(spread.low),
                          cell_number(spread.high),
                          cell_text(unit),
                          cell_text(wanted),
                          cell_text(holds ? "yes" : "NO")};
    table_row(((Report *)report)->targets, cells, COUNT_OF(cells));
}

double bench_call(Table *report, const char *what, void (*work)(void *context), void *context)
{
    Spread seconds = bench_time(work, context);
    bench_line(report, what, spread_scaled(seconds, 1e6), "us");
    return seconds.median;
}

Setup bench_setup(const char *scenario, const char *config, const char *sets, Arena *arena)
{
    Override *overrides = ARENA_NEW(arena, Override, MAX_SETS);
    Job job = {.overrides = overrides};
    Error error = {0};
    char *rest = NULL;
    for (char *word = strtok_r(arena_text(arena, sets), " ", &rest); word != NULL;
         word = strtok_r(NULL, " ", &rest)) {
        override_parse(word, "--set", arena, &overrides[job.override_count++], &error);
    }
    Setup setup;
    if (error.count > 0 || !job_load(&job, scenario, arena, &error) ||
        (config != NULL && !config_load(config, arena, &job.config, &error)) ||
        !job_prepare(&job, arena, &setup, &error)) {
        fprintf(stderr, "bench: %s\n", error.message);
        exit(STATUS_BAD_INPUT);
    }
    return setup;
}

bool bench_commonroad_files(glob_t *files)
{
    const char *pattern = getenv("COMMONROAD_FILES");
    *files = (glob_t){0};
    if (pattern != NULL && glob(pattern, 0, NULL, files) != 0) {
        fputs("bench: COMMONROAD_FILES matches no file; give a pattern such as 'data/*.xml'\n",
              stderr);
        exit(STATUS_BAD_INPUT);
    }
    return pattern != NULL;
}

void bench_simulate(void *setup)
{
    RunResult result;
    bench_must(simulate(setup, NULL, NULL, &result) ? setup : NULL);
}

void *bench_must(void *memory)
{
    if (memory == NULL) {
        fputs("bench: out of memory\n", stderr);
        exit(STATUS_SYSTEM);
    }
    return memory;
}
