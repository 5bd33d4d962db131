#include "cli/collector.h"
#include "cli/report.h"
#include "cli/sweep_request.h"

static const Option quick_option = {"--quick", NULL, "run only a small, fixed share of the scenes",
                                    false};

static bool add_every_planner(Sweep *sweep, Arena *arena, Error *error)
{
    const PartInfo *const *planners = roles[ROLE_PLANNER].registry;
    sweep->stacks = ARENA_NEW(arena, Stack, MAX_STACKS);
    for (sweep->stack_count = 0; sweep->stacks != NULL && planners[sweep->stack_count] != NULL;
         sweep->stack_count++) {
        const char *name = planners[sweep->stack_count]->name;
        sweep->stacks[sweep->stack_count] = (Stack){.name = name, .planner = name};
    }
    return sweep->stacks != NULL || fail_memory(error);
}

static bool sets_planner(const Sweep *sweep)
{
    bool found = false;
    for (size_t i = 0; i < sweep->set_count; i++) {
        const char *key = role_key(sweep->sets[i].key, ROLE_PLANNER);
        found = found || (key != NULL && text_same(key, "name"));
    }
    return found;
}

static bool read_benchmark(const Arguments *arguments, Sweep *sweep, Error *error)
{
    Error notes = {0};
    const BenchmarkRequest request = {
        .suites = arguments->operands.items,
        .suite_count = arguments->operands.count,
        .quick = option_given(arguments, &quick_option),
        .stacks_are_named =
            option_given(arguments, &planners_option) || option_given(arguments, &configs_option),
        .notes = &notes,
    };
    if (!read_sweep_options(arguments, sweep, error)) {
        return false;
    }
    if (sets_planner(sweep)) {
        return fail(error,
                    "--set planner: a benchmark's planners are named by --planner; use that");
    }
    if ((!request.stacks_are_named && !add_every_planner(sweep, arguments->arena, error)) ||
        !sweep_resolve(sweep, error) || !benchmark_plan(&request, sweep, arguments->arena, error) ||
        !read_baseline(arguments, sweep, error)) {
        return false;
    }
    say_faults(&notes);
    say_ignored(sweep->scenes.ignored);
    return true;
}

static bool benchmark(const Arguments *arguments, Error *error)
{
    Sweep sweep;
    return read_benchmark(arguments, &sweep, error) && run_or_count(arguments, &sweep, error);
}

static bool benchmark_and_report(const Arguments *arguments, Error *error)
{
    return option_given(arguments, &dry_run_option) ? benchmark(arguments, error)
                                                    : with_report(benchmark, arguments, error);
}

const Subcommand benchmark_command = {
    .name = "benchmark",
    .operands = "[SUITE...]",
    .most_operands = SIZE_MAX,
    .summary = "rank planners on suites of scenes, in one leaderboard",
    .details =
        "Runs every built-in planner, or the stacks that you name, on each suite that it fits. A\n"
        "SUITE is a file or a built-in name; without one, all the built-in suites run. A suite\n"
        "fixes sensing, noise, delay and plant for every stack. The folder is a sweep's.",
    .options =
        (const Option *const[]){&planners_option, &configs_option, &baseline_option, &quick_option,
                                &tracker_option, &allow_code_option, &set_option, &jobs_option,
                                &shard_option, &resume_option, &force_option, &keep_option,
                                &dry_run_option, &require_option, &timing_option, &out_option,
                                &report_option, &format_option, NULL},
    .examples =
        (const char *const[]){
            "veer benchmark r157 --quick --planner frenet,cruise",
            "veer benchmark --dry-run",
            NULL,
        },
    .run = benchmark_and_report,
};
