/* Whole commands on one thread: `benchmark --quick`, and the CommonRoad files that the pattern in
 * $COMMONROAD_FILES names. Reading those is set against Expat alone. */
#include <stdlib.h>
#include <string.h>

#include "bench.h"
#include "child.h"

enum {
    PAIRS = 3
};

/* `before` ends with NULL, as the result does. */
static const char *const *with_files(const char *const *before, const glob_t *files, Arena *arena)
{
    size_t count = 0;
    while (before[count] != NULL) {
        count++;
    }
    const char **words = bench_must(ARENA_NEW(arena, const char *, count + files->gl_pathc + 1));
    memcpy(words, before, count * sizeof *words);
    memcpy(words + count, files->gl_pathv, files->gl_pathc * sizeof *words);
    return words;
}

static void add_once(Table *report, const char *what, const char *const *words)
{
    bench_line(report, what, (Spread){child_run(words).cpu_seconds, NAN, NAN}, "s");
}

static void add_reading(Table *report, const glob_t *files)
{
    Arena *arena = report->arena;
    const char *const *veer =
        with_files((const char *const[]){child_veer(), "validate", NULL}, files, arena);
    const char *const *expat = with_files((const char *const[]){"xmlwf", NULL}, files, arena);
    double seconds[PAIRS];
    double ratios[PAIRS];
    for (size_t i = 0; i < PAIRS; i++) {
        ChildUsage alone;
        if (!child_try(expat, &alone)) {
            fputs("bench: xmlwf is missing or failed; `apt install expat` adds it\n", stderr);
            return;
        }
        seconds[i] = child_run(veer).cpu_seconds;
        ratios[i] = seconds[i] / alone.cpu_seconds;
    }
    bench_line(report, arena_printf(arena, "veer validate, %zu CommonRoad files", files->gl_pathc),
               spread_of(seconds, PAIRS), "s");
    bench_target(report, "reading CommonRoad", spread_of(ratios, PAIRS), "times xmlwf", AT_MOST,
                 1.6);
}

void bench_batches(Table *report)
{
    Arena *arena = report->arena;
    add_once(report, "veer benchmark --quick",
             (const char *const[]){child_veer(), "benchmark", "--quick", "--jobs", "1", NULL});
    glob_t files;
    if (!bench_commonroad_files(&files)) {
        fputs("bench: COMMONROAD_FILES is not set, so no CommonRoad file is timed\n", stderr);
        return;
    }
    add_reading(report, &files);
    const char *const sweep[] = {child_veer(), "sweep", "--config", "commonroad",
                                 "--jobs",     "1",     NULL};
    add_once(report,
             arena_printf(arena, "veer sweep --config commonroad, %zu files", files.gl_pathc),
             with_files(sweep, &files, arena));
    globfree(&files);
}
