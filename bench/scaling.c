/* What ten times the duration, the obstacles or the road costs, with each planner. The time covers
 * reading the scenario and running it, but not the start of a process, which would flatter it. */
#include "bench.h"
#include "scratch.h"

typedef struct {
    double duration;   /* s */
    double length;     /* m of road */
    double sway;       /* m by which the road winds to either side */
    int count;         /* obstacles in the two outer lanes of five */
    double from, span; /* m: the stretch over which they are spread */
    double speed;      /* m/s */
} SweepScene;

static const double ego_speed = 15;

/* Every scene also has a car to pass in each 300 m of the ego's way. */
static const struct {
    const char *name;
    SweepScene small, large;
} cases[] = {
    {"duration", {20, 4000, .count = 0}, {200, 4000, .count = 0}},
    {"road length", {20, 400, .count = 0}, {20, 4000, .count = 0}},
    {"length of a curved road", {20, 2000, .sway = 20}, {20, 20000, .sway = 20}},
    {"obstacles, standing in range", {10, 400, 0, 10, 20, 170, 0}, {10, 400, 0, 100, 20, 170, 0}},
    {"obstacles, moving in range", {10, 400, 0, 10, 20, 170, 12}, {10, 400, 0, 100, 20, 170, 12}},
    {"obstacles, standing far off",
     {10, 9000, 0, 100, 1000, 5000, 0},
     {10, 9000, 0, 1000, 1000, 5000, 0}},
    {"obstacles, moving far off",
     {10, 9000, 0, 100, 1000, 5000, 12},
     {10, 9000, 0, 1000, 1000, 5000, 12}},
};

static double middle_at(const SweepScene *scene, double x)
{
    return scene->sway * (1 - cos(x / 150));
}

static void write_road(FILE *json, const SweepScene *scene)
{
    fprintf(json, "\"road\": {\"lanes\": 5, \"length\": %g", scene->length);
    for (int x = 0; scene->sway > 0 && x <= scene->length; x += 20) {
        fprintf(json, "%s[%d, %.3f]", x == 0 ? ", \"reference\": [" : ", ", x, middle_at(scene, x));
    }
    fputs(scene->sway > 0 ? "]}" : "}", json);
}

static void write_obstacles(FILE *json, const SweepScene *scene)
{
    fprintf(json, "\"obstacles\": [{\"x\": 100, \"y\": %g}", middle_at(scene, 100));
    for (int x = 400; x < ego_speed * scene->duration; x += 300) {
        fprintf(json, ", {\"x\": %d, \"y\": %g}", x, middle_at(scene, x));
    }
    for (int i = 0; i < scene->count; i++) {
        fprintf(json, ", {\"x\": %g, \"y\": %d, \"length\": 2, \"width\": 1, \"speed\": %g}",
                scene->from + scene->span * i / scene->count, i % 2 == 0 ? -7 : 7, scene->speed);
    }
    fputc(']', json);
}

typedef struct {
    const char *path, *sets;
} Trial;

static Trial trial_of(const SweepScene *scene, const char *file, const char *planner, Arena *arena)
{
    Trial trial = {scratch_path(file, arena), arena_printf(arena, "planner=%s", planner)};
    FILE *json = scratch_open(trial.path);
    fprintf(json, "{\"duration\": %g, \"ego\": {\"speed\": %g}, ", scene->duration, ego_speed);
    write_road(json, scene);
    fputs(", ", json);
    write_obstacles(json, scene);
    fputc('}', json);
    scratch_close(json);
    return trial;
}

static void read_and_run(void *context)
{
    const Trial *trial = context;
    Arena arena = {0};
    Setup setup = bench_setup(trial->path, NULL, trial->sets, &arena);
    bench_simulate(&setup);
    arena_free(&arena);
}

/* A run that ends early says nothing of the cost of a whole one. */
static bool lasts(const Trial *trial)
{
    Arena arena = {0};
    Setup setup = bench_setup(trial->path, NULL, trial->sets, &arena);
    RunResult result;
    bool whole = simulate(&setup, NULL, NULL, &result) && result.outcome == OUTCOME_SUCCESS;
    arena_free(&arena);
    return whole;
}

static void bench_case(Table *report, size_t index)
{
    Arena *arena = report->arena;
    Spread worst = {0};
    const char *worst_planner = "none";
    for (const PartInfo *const *part = planner_registry; *part != NULL; part++) {
        const char *planner = (*part)->name;
        Trial small = trial_of(&cases[index].small, "small.json", planner, arena);
        Trial large = trial_of(&cases[index].large, "large.json", planner, arena);
        if (!lasts(&small) || !lasts(&large)) {
            continue;
        }
        Spread ratio = bench_ratio(read_and_run, &large, &small);
        bench_line(report, arena_printf(arena, "%s, %s", cases[index].name, planner), ratio,
                   "times");
        if (ratio.median > worst.median) {
            worst = ratio;
            worst_planner = planner;
        }
    }
    bench_target(report,
                 arena_printf(arena, "ten times the %s (%s)", cases[index].name, worst_planner),
                 worst, "times", AT_MOST, 12);
}

void bench_scaling(Table *report)
{
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench_case(report, i);
    }
}
