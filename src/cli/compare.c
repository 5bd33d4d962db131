#include "cli/collector.h"
#include "cli/report.h"
#include "cli/sweep_request.h"
#include "report/run_table.h"

/* Up to this many runs keep their files unless --keep says otherwise. */
enum {
    RUNS_KEPT = 100
};

typedef struct {
    RowConsumer consumer;
    Arena *arena;
    RunLabels *labels;
    RunResult *results;
    Timing *timings; /* NULL without --timing */
} ComparedRuns;

static bool keep_row(RowConsumer *consumer, const SweepRow *row, Error *error)
{
    const ComparedRuns *compared = (const ComparedRuns *)consumer;
    RunLabels *labels = &compared->labels[row->run];
    compared->results[row->run] = row->result;
    if (compared->timings != NULL) {
        compared->timings[row->run] = row->timing;
    }
    *labels = row->labels;
    return run_labels_copy(labels, compared->arena) || fail_memory(error);
}

/* A scenario named on the command line must be able to run. One found in a folder that cannot is
 * only an error row. */
static bool check_named(const Sweep *sweep, Error *error)
{
    for (uint64_t run = 0; run < sweep_runs(sweep) && error->count == 0; run++) {
        Arena arena = {0};
        Setup setup;
        if (!sweep->scenes.items[run / sweep->stack_count].from_folder) {
            sweep_prepare(sweep, run, &arena, &setup, error);
        }
        arena_free(&arena);
    }
    return error->count == 0;
}

static bool print_side_by_side(const Sweep *sweep, const ComparedRuns *compared, TableFormat format,
                               Error *error)
{
    const char *names[MAX_STACKS];
    for (size_t i = 0; i < sweep->stack_count; i++) {
        names[i] = sweep->stacks[i].name;
    }
    const SideBySide runs = {sweep->scenes.count, sweep->stack_count, names,
                             sweep->baseline,     compared->labels,   compared->results,
                             compared->timings};
    Table table = {.arena = compared->arena};
    comparison_table(&table, format, &runs);
    return table_print(&table, format, stdout, error);
}

static bool compare(const Arguments *arguments, Error *error)
{
    if (!option_given(arguments, &planners_option) && !option_given(arguments, &configs_option) &&
        !option_given(arguments, &trackers_option) && !option_given(arguments, &models_option)) {
        return fail(
            error,
            "compare needs --planner A,B or several --config, or --tracker A,B or --model A,B");
    }
    Sweep sweep;
    Collector collector;
    if (!read_sweep(arguments, &sweep, error) ||
        !collector_init(&collector, arguments, &sweep, error) || !check_named(&sweep, error) ||
        !sweep_preflight(&sweep, error)) {
        return false;
    }
    if (!option_given(arguments, &keep_option) && sweep_runs(&sweep) <= RUNS_KEPT) {
        sweep.keep = KEEP_ALL;
    }
    Arena *arena = arguments->arena;
    bool is_timed = option_given(arguments, &timing_option);
    ComparedRuns compared = {{keep_row},
                             arena,
                             ARENA_NEW(arena, RunLabels, sweep_runs(&sweep)),
                             ARENA_NEW(arena, RunResult, sweep_runs(&sweep)),
                             is_timed ? ARENA_NEW(arena, Timing, sweep_runs(&sweep)) : NULL};
    if ((is_timed && compared.timings == NULL) || compared.labels == NULL ||
        compared.results == NULL) {
        return fail_memory(error);
    }
    collector.also = &compared.consumer;
    bool too_many = format_is_for_people(collector.format) && sweep.scenes.count > SCENES_SHOWN &&
                    sweep.scenes.items[0].from_folder;
    bool complete = collector_run(&collector, error);
    progress_clear(&collector.bar);
    complete =
        complete && (too_many || print_side_by_side(&sweep, &compared, collector.format, error));
    return collector_finish(&collector, complete, too_many, error);
}

static bool compare_and_report(const Arguments *arguments, Error *error)
{
    return with_report(compare, arguments, error);
}

const Subcommand compare_command = {
    .name = "compare",
    .operands = "SCENARIO...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "run several planners or configurations side by side",
    .details =
        "Runs each planner, or each configuration, on each scenario and prints them side by\n"
        "side. Planners share one configuration, so they meet on equal terms. A folder of many\n"
        "scenarios is summarised as by sweep. With --out, up to 100 runs keep their files.",
    .options =
        (const Option *const[]){&planners_option, &configs_option, &baseline_option,
                                &trackers_option, &models_option, &allow_code_option, &set_option,
                                &problem_option, &ego_option, &seed_option, &jobs_option,
                                &keep_option, &force_option, &require_option, &timing_option,
                                &out_option, &report_option, &format_option, NULL},
    .examples =
        (const char *const[]){
            "veer compare parked-cars --config lu --planner hpfsm,pfbm --baseline pfbm",
            "veer compare overtake-platoon --config lu --config lu-pfbm --format markdown",
            NULL,
        },
    .run = compare_and_report,
};
