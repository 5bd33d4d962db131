/* `veer run` on every built-in scene: its memory, its start, and what writing a run's files adds.
 */
#include <stdlib.h>

#include "bench.h"
#include "child.h"
#include "formats/document.h"
#include "formats/run_folder.h"
#include "scratch.h"

enum {
    REPEATS = 21
};

typedef struct {
    Spread spread;
    const char *where;
} Worst;

static void keep_worst(Worst *worst, Spread spread, const char *where)
{
    if (spread.median > worst->spread.median) {
        *worst = (Worst){spread, where};
    }
}

static void add_worst(Table *report, const char *what, Worst worst, const char *unit, double most)
{
    bench_target(report, arena_printf(report->arena, "%s (%s)", what, worst.where), worst.spread,
                 unit, AT_MOST, most);
}

/* With `folder` NULL, nothing is written. */
static ChildUsage run(const char *scene, const char *folder)
{
    const char *words[8] = {child_veer(), "run", scene};
    size_t count = 3;
    if (folder != NULL) {
        scratch_remove(folder);
        words[count++] = "--out";
        words[count] = folder;
    }
    return child_run(words);
}

static Spread command_ratio(const char *scene, const char *folder)
{
    double ratios[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        ratios[i] = run(scene, folder).cpu_seconds;
        ratios[i] /= run(scene, NULL).cpu_seconds;
    }
    return spread_of(ratios, REPEATS);
}

typedef struct {
    Setup setup;
    const char *folder;
} Saving;

static void save(void *context)
{
    Saving *saving = context;
    Timing timing = {0};
    RunResult result;
    Error error = {0};
    if (!run_and_save(&saving->setup, saving->folder, &timing, &result, &error)) {
        fprintf(stderr, "bench: %s\n", error.message);
        exit((int)error.status);
    }
}

static Spread library_ratio(const char *scene, const char *folder, Arena *arena)
{
    Saving saving = {bench_setup(scene, NULL, "", arena), folder};
    double ratios[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        scratch_remove(folder);
        ratios[i] = bench_single(save, &saving);
        ratios[i] /= bench_single(bench_simulate, &saving.setup);
    }
    return spread_of(ratios, REPEATS);
}

static void measure_memory(const char *scene, const char *folder, Worst *worst, Arena *arena)
{
    Setup setup = bench_setup(scene, NULL, "", arena);
    for (const PartInfo *const *part = planner_registry; *part != NULL; part++) {
        if (part_mismatch(*part, &setup.scenario) == NULL) {
            double peak = child_peak_memory((const char *const[]){
                child_veer(), "run", scene, "--planner", (*part)->name, "--out", folder, NULL});
            keep_worst(worst, (Spread){peak, NAN, NAN},
                       arena_printf(arena, "%s on %s", (*part)->name, scene));
        }
    }
}

static void add_time(Table *report, const char *what, const char *const *words)
{
    double seconds[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        seconds[i] = child_run(words).cpu_seconds;
    }
    bench_line(report, what, spread_scaled(spread_of(seconds, REPEATS), 1e3), "ms");
}

void bench_command(Table *report)
{
    Arena *arena = report->arena;
    add_time(report, "true, for comparison", (const char *const[]){"true", "", NULL});
    add_time(report, "veer --version", (const char *const[]){child_veer(), "--version", NULL});
    add_time(report, "veer run parked-cars",
             (const char *const[]){child_veer(), "run", "parked-cars", NULL});

    const char *folder = scratch_path("run", arena);
    Worst memory = {0};
    Worst command = {0};
    Worst library = {0};
    Worst open_ground = {0}; /* where the default planner is not frenet */
    Builtin builtin;
    for (size_t i = 0; builtin_at(BUILTIN_SCENARIOS, i, &builtin); i++) {
        const char *scene = bench_must(arena_text(arena, builtin.name));
        measure_memory(scene, folder, &memory, arena);
        Spread ratio = command_ratio(scene, folder);
        bench_line(report, arena_printf(arena, "--out, %s", scene), ratio, "times");
        keep_worst(&command, ratio, scene);
        ratio = library_ratio(scene, folder, arena);
        bench_line(report, "  without the process's start", ratio, "times");
        bool on_road = bench_setup(scene, NULL, "", arena).scenario.road != NULL;
        keep_worst(on_road ? &library : &open_ground, ratio, scene);
    }
    add_worst(report, "peak memory of a run", memory, "MB", 20);
    add_worst(report, "a run with --out over one without", command, "times", 2);
    add_worst(report, "the same in one process, with frenet", library, "times", 2);
    add_worst(report, "the same in one process, on open ground", open_ground, "times", 2);
}
