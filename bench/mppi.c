/* mppi's roll-outs against their scalar build, and whole calls: 1,000 roll-outs of 50 steps, from
 * the start of a scene on open ground and of one on a road. */
#include "planners/mppi/mppi.h"

#include "bench.h"

/* From mk/bench.mk. */
MppiKernel *mppi_scalar_kernel(void);

typedef struct {
    MppiKernel *kernel;
    Mppi *planner;
} MppiFixture;

/* The planner's functions take no context, so the wrapper's is here. */
static Table *lines;
static const char *scene_name;

static void run_kernel(void *context)
{
    const MppiFixture *fixture = context;
    MppiSampler *sampler = &fixture->planner->sampler;
    for (size_t i = 0; i < sampler->batch_count; i++) {
        fixture->kernel(&fixture->planner->problem, &sampler->batches[i], &sampler->trace);
    }
}

static void run_update(void *context)
{
    Mppi *planner = context;
    mppi_sampler_update(&planner->sampler, &planner->problem);
}

static const char *named(const char *what)
{
    return bench_must(arena_printf(lines->arena, "%s, %s", what, scene_name));
}

/* Times the problem of the first call, and ends the run. */
static PlanStatus timed_plan(void *self, const Observation *seen, Plan *plan)
{
    mppi_planner.plan(self, seen, plan);
    MppiFixture vector = {mppi_kernel(), self};
    MppiFixture scalar = {mppi_scalar_kernel(), self};
    bench_call(lines, named("1,000 roll-outs of 50 steps"), run_kernel, &vector);
    bench_call(lines, "the same in their scalar build", run_kernel, &scalar);
    bench_target(lines, named("mppi's roll-outs against their scalar build"),
                 bench_ratio(run_kernel, &scalar, &vector), "times", AT_LEAST, 4);
    bench_call(lines, named("an update with its sampling and averaging"), run_update, self);
    return plan_break(plan, "timed");
}

void bench_mppi(Table *report)
{
    static const char *const scenes[] = {"tracked-crowd", "three-lane-overtake"};
    lines = report;
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        scene_name = scenes[i];
        Setup setup = bench_setup(scenes[i], NULL,
                                  "planner=mppi planner.rollouts=1000 planner.rollout_steps=50",
                                  report->arena);
        PlannerType timed = mppi_planner;
        timed.plan = timed_plan;
        setup.config.parts[ROLE_PLANNER].info = &timed.info;
        bench_simulate(&setup);
    }
}
