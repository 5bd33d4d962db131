/* The spread of spacetime's planning calls, in the two configurations for CommonRoad. It runs the
 * files that the pattern in $COMMONROAD_FILES names, or else the built-in road scenes. */
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#include "bench.h"

/* The planner's functions take no context, so the timing wrapper's is here. */
static struct {
    const PlannerType *planner;
    Arena *arena;
    double *seconds;
    size_t count, room;
} calls;

typedef struct {
    void *self;
    const Observation *seen;
    Plan *plan;
    PlanStatus status;
} PlanCall;

static void make_call(void *context)
{
    PlanCall *call = context;
    call->status = calls.planner->plan(call->self, call->seen, call->plan);
}

static PlanStatus timed_plan(void *self, const Observation *seen, Plan *plan)
{
    PlanCall call = {self, seen, plan, PLAN_BROKEN};
    calls.seconds = bench_must(
        arena_grow(calls.arena, calls.seconds, calls.count, &calls.room, sizeof *calls.seconds));
    calls.seconds[calls.count++] = bench_single(make_call, &call);
    return call.status;
}

static void time_scene(const char *scene, const char *config)
{
    Arena arena = {0};
    Setup setup = bench_setup(scene, config, "", &arena);
    calls.planner = config_planner(&setup.config);
    PlannerType timed = *calls.planner;
    timed.plan = timed_plan;
    setup.config.parts[ROLE_PLANNER].info = &timed.info;
    bench_simulate(&setup);
    arena_free(&arena);
}

static Spread quantile_in_ms(double share)
{
    double value = 1e3 * gsl_stats_quantile_from_sorted_data(calls.seconds, 1, calls.count, share);
    return (Spread){value, value, value};
}

static void time_config(Table *report, const char *config, const char *const *scenes, size_t count)
{
    Arena *arena = calls.arena = report->arena;
    calls.count = 0;
    for (size_t i = 0; i < count; i++) {
        time_scene(scenes[i], config);
    }
    gsl_sort(calls.seconds, 1, calls.count);
    bench_line(report,
               bench_must(arena_printf(arena, "%s, the median of %zu calls in %zu scenes", config,
                                       calls.count, count)),
               quantile_in_ms(0.5), "ms");
    bench_target(report,
                 bench_must(arena_printf(arena, "a planning call of %s, 99th percentile", config)),
                 quantile_in_ms(0.99), "ms", AT_MOST, 10);
    bench_line(report, bench_must(arena_printf(arena, "%s, the longest call", config)),
               quantile_in_ms(1), "ms");
}

void bench_spacetime(Table *report)
{
    static const char *const built_in[] = {
        "lane-change-moving", "lane-change-static", "overtake-platoon",  "parked-cars",
        "road-obstacles",     "single-obstacle",    "three-lane-follow", "three-lane-overtake"};
    glob_t files;
    bool has_files = bench_commonroad_files(&files);
    const char *const *scenes = has_files ? (const char *const *)files.gl_pathv : built_in;
    size_t count = has_files ? files.gl_pathc : COUNT_OF(built_in);
    time_config(report, "commonroad", scenes, count);
    time_config(report, "commonroad-offline", scenes, count);
    globfree(&files);
}
