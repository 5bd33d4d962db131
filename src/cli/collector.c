#include "cli/collector.h"

#include <inttypes.h>

#include "base/text.h"
#include "cli/report.h"
#include "io/folder.h"
#include "io/output.h"
#include "io/ownership.h"
#include "report/leaderboard_table.h"
#include "report/plan_time_table.h"
#include "report/prose.h"
#include "sweep/parameter_cases.h"
#include "sweep/pool.h"
#include "sweep/sweep_json.h"

const Option jobs_option = {"--jobs", "N", "worker threads (default: every core)", false};
const Option resume_option = {"--resume", NULL, "finish the sweep in --out", false};
const Option force_option = {"--force", NULL, "replace the results in --out", false};
const Option dry_run_option = {"--dry-run", NULL, "print the number of runs, and run none", false};

bool read_jobs(const Arguments *arguments, size_t *jobs, Error *error)
{
    uint64_t count = available_cores();
    bool read = option_count(arguments, &jobs_option, 1, MAX_JOBS, &count, error);
    *jobs = (size_t)count;
    return read;
}

static void check_row(Collector *collector, const SweepRow *row)
{
    bool is_error = row->result.outcome == OUTCOME_ERROR;
    if (is_error && collector->errors++ == 0) {
        snprintf(collector->first_error, sizeof collector->first_error, "run %" PRIu64 ": %s",
                 row->run, row->result.reason);
    }
    const Stack *stack = &collector->sweep->stacks[row->run % collector->sweep->stack_count];
    if (collector->requirements.count + collector->requirements.time_count > 0 &&
        !stack->is_reference) {
        char name[256];
        snprintf(name, sizeof name, "run %" PRIu64 " (%s, %s)", row->run, row->labels.scenario,
                 row->labels.parts[ROLE_PLANNER]);
        check_requirements(&collector->requirements, name, &row->result, &collector->unmet);
        check_plan_times(&collector->requirements, name, &row->timing, &collector->unmet);
    }
}

static bool take(RowConsumer *consumer, const SweepRow *row, Error *error)
{
    Collector *collector = (Collector *)consumer;
    const Sweep *sweep = collector->sweep;
    if (row->is_left_out) {
        collector->rows++;
        return metric_store_add(collector->store, NULL, error);
    }
    RowConsumer *benchmark = sweep->benchmark != NULL ? &collector->benchmark.consumer : NULL;
    SweepScene *scene =
        &sweep->scenes.items[row->run / sweep->stack_count / sweep->groups_per_scene];
    if (scene->name == NULL) {
        scene->name = arena_text(collector->arguments->arena, row->labels.scenario);
    }
    if ((scene->name == NULL && !fail_memory(error)) ||
        (collector->recording && !sweep_writer_add(&collector->writer, row, error)) ||
        !metric_store_add(collector->store, &row->result, error) ||
        (collector->times.stacks != NULL && !plan_times_add(&collector->times, row, error)) ||
        (benchmark != NULL && !benchmark->take(benchmark, row, error)) ||
        (collector->also != NULL && !collector->also->take(collector->also, row, error))) {
        return false;
    }
    if (row->lacks_twin && collector->twins++ == 0) {
        collector->first_twin_scene = scene->source;
    }
    check_row(collector, row);
    collector->rows++;
    progress_show(&collector->bar, ++collector->runs);
    return !interrupt_caught();
}

bool collector_init(Collector *collector, const Arguments *arguments, Sweep *sweep, Error *error)
{
    *collector = (Collector){
        .consumer = {take},
        .arguments = arguments,
        .sweep = sweep,
        .folder = option_value(arguments, &out_option),
        .store = metric_store_create(arguments->arena),
        .total_runs = sweep_rows_run(sweep),
    };
    bool resume = option_given(arguments, &resume_option);
    if (resume && option_given(arguments, &force_option)) {
        return fail(error, "--resume goes on and --force starts again; give one of them");
    }
    if (collector->folder == NULL && (resume || sweep->keep != KEEP_NONE)) {
        return fail(error, "%s needs a folder; add --out DIR", resume ? "--resume" : "--keep");
    }
    return (collector->store != NULL || fail_memory(error)) &&
           (sweep->benchmark == NULL ||
            benchmark_results_init(&collector->benchmark, sweep, arguments->arena, error)) &&
           read_table_format(arguments, &collector->format, error) &&
           (!option_given(arguments, &timing_option) ||
            plan_times_init(&collector->times, sweep, arguments->arena, error)) &&
           read_timed_requirements(arguments, &collector->requirements, error);
}

bool collector_open(Collector *collector, Error *error)
{
    const Arguments *arguments = collector->arguments;
    SweepWriterMode mode = option_given(arguments, &resume_option)  ? SWEEP_WRITER_RESUME
                           : option_given(arguments, &force_option) ? SWEEP_WRITER_FORCE
                                                                    : SWEEP_WRITER_NEW;
    const char *const own_files[] = {collector->sweep->benchmark != NULL ? LEADERBOARD_FILE : NULL,
                                     SCENES_FILE, NULL};
    catch_interrupts();
    if (collector->folder != NULL &&
        !(take_out_folder(arguments, error) &&
          folder_check_names(collector->folder, own_files, error) &&
          sweep_writer_open(&collector->writer, collector->sweep, collector->folder, mode,
                            &collector->consumer, error))) {
        return false;
    }
    collector->recording = collector->folder != NULL;
    collector->bar = progress_start(collector->runs, collector->total_runs);
    if (collector->runs > 0) {
        say("%s: %" PRIu64 " of %" PRIu64 " runs were done already", collector->folder,
            collector->runs, collector->total_runs);
    }
    return true;
}

bool collector_run(Collector *collector, Error *error)
{
    SweepEngine engine = {.sweep = collector->sweep, .folder = collector->folder};
    if (!read_jobs(collector->arguments, &engine.jobs, error) ||
        !collector_open(collector, error)) {
        return false;
    }
    engine.first_row = collector->rows;
    return engine_run(&engine, &collector->consumer, error);
}

static bool summarize_all(Collector *collector, SummaryView *view, Error *error)
{
    Output summary = {0};
    if (collector->folder != NULL &&
        !output_open(&summary, collector->folder, SUMMARY_FILE, error)) {
        return false;
    }
    summaries_collect(collector->sweep, collector->store, view, summary.file, error);
    return outputs_close(&summary, 1, error);
}

static bool report_stop(const Collector *collector, Error *error)
{
    bool can_resume = collector->recording && option_known(collector->arguments, &resume_option);
    if (interrupt_caught() || (can_resume && error->status == STATUS_SYSTEM)) {
        fail_with(error, interrupt_caught() ? STATUS_INTERRUPTED : STATUS_SYSTEM,
                  "stopped after %" PRIu64 " of %" PRIu64 " runs%s", collector->runs,
                  collector->total_runs,
                  can_resume ? "; repeat the command with --resume to finish" : "");
    }
    return false;
}

/* A shard has only some of the scenes, and so no leaderboard. */
static bool has_leaderboard(const Collector *collector)
{
    return collector->sweep->benchmark != NULL && collector->sweep->shards == 1;
}

static bool rank_stacks(const Collector *collector, Leaderboard *board, Error *error)
{
    Arena *arena = collector->arguments->arena;
    return leaderboard_make(&collector->benchmark, arena, board, error) &&
           (collector->folder == NULL || leaderboard_save(board, collector->folder, arena, error));
}

static void say_exclusions(const Sweep *sweep)
{
    const ExclusionText excluded = sweep_exclusion_text(sweep);
    if (excluded.text[0] != '\0') {
        say("note: %s", excluded.text);
    }
}

static bool print_times(const Collector *collector, Error *error)
{
    if (collector->times.stacks == NULL || !format_is_for_people(collector->format)) {
        return true;
    }
    Table table = {.arena = collector->arguments->arena};
    plan_time_table(&table, &collector->times);
    putchar('\n');
    print_prose(PROSE_PARAGRAPH, PLAN_TIME_NOTE, collector->format, stdout);
    return table_print(&table, collector->format, stdout, error);
}

bool collector_finish(Collector *collector, bool complete, bool print_summaries, Error *error)
{
    progress_clear(&collector->bar);
    SummaryView view = summary_view(collector->format, collector->arguments->arena);
    Leaderboard board = {0};
    bool is_ranked = has_leaderboard(collector);
    complete = complete &&
               summarize_all(collector, print_summaries && !is_ranked ? &view : NULL, error) &&
               (!is_ranked || rank_stacks(collector, &board, error));
    if (!sweep_writer_close(&collector->writer, complete, error)) {
        return report_stop(collector, error);
    }
    if (collector->times.stacks != NULL && view.metrics.count > 0 &&
        !format_is_for_people(view.format)) {
        plan_time_summary_rows(&view.metrics, &collector->times);
    }
    if (is_ranked ? !leaderboard_print(&board, collector->format, stdout,
                                       collector->arguments->arena, error)
                  : print_summaries && !summary_view_print(&view, stdout, error)) {
        return false;
    }
    if (!print_times(collector, error)) {
        return false;
    }
    if (collector->sweep->benchmark != NULL && !is_ranked) {
        say("note: a shard has no leaderboard; 'veer merge' makes it from all of them");
    }
    say_exclusions(collector->sweep);
    if (collector->twins > 0) {
        say("note: %" PRIu64 " of %" PRIu64
            " runs left out an obstacle that is the ego's twin; the first is of %s",
            collector->twins, collector->runs, collector->first_twin_scene);
    }
    if (collector->errors > 0) {
        say("%" PRIu64 " of %" PRIu64 " runs ended in error; the first is %s", collector->errors,
            collector->runs, collector->first_error);
    }
    return collector->unmet.count == 0 || fail_with_faults(error, &collector->unmet);
}

bool run_or_count(const Arguments *arguments, Sweep *sweep, Error *error)
{
    Collector collector;
    if (!collector_init(&collector, arguments, sweep, error) || !sweep_preflight(sweep, error)) {
        return false;
    }
    if (!option_given(arguments, &dry_run_option)) {
        return collector_finish(&collector, collector_run(&collector, error), true, error);
    }
    if (option_given(arguments, &resume_option) && folder_has(collector.folder, SWEEP_FILE) &&
        !sweep_check_resume(sweep, collector.folder, error)) {
        return false;
    }
    say_exclusions(sweep);
    printf("%" PRIu64 " run%s\n", collector.total_runs, plural(collector.total_runs));
    return true;
}
