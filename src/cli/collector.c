#include "cli/collector.h"

#include <inttypes.h>

#include "cli/report.h"
#include "io/output.h"
#include "sweep/pool.h"

const Option jobs_option = {"--jobs", "N", "worker threads (default: every core)", false};
const Option resume_option = {"--resume", NULL, "finish the sweep in --out", false};
const Option force_option = {"--force", NULL, "replace the results in --out", false};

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
    if (collector->requirements.count > 0) {
        char name[256];
        snprintf(name, sizeof name, "run %" PRIu64 " (%s, %s)", row->run, row->labels.scenario,
                 row->labels.parts[ROLE_PLANNER]);
        check_requirements(&collector->requirements, name, &row->result, &collector->unmet);
    }
}

static bool take(RowConsumer *consumer, const SweepRow *row, Error *error)
{
    Collector *collector = (Collector *)consumer;
    const Sweep *sweep = collector->sweep;
    SweepScene *scene =
        &sweep->scenes.items[row->run / sweep->stack_count / sweep->groups_per_scene];
    if (scene->name == NULL) {
        scene->name = arena_text(collector->arguments->arena, row->labels.scenario);
    }
    if ((scene->name == NULL && !fail_memory(error)) ||
        (collector->recording && !sweep_writer_add(&collector->writer, row, error)) ||
        !metric_store_add(collector->store, &row->result, error) ||
        (collector->also != NULL && !collector->also->take(collector->also, row, error))) {
        return false;
    }
    if (row->lacks_twin && collector->twins++ == 0) {
        collector->first_twin_scene = scene->source;
    }
    check_row(collector, row);
    progress_show(&collector->bar, ++collector->rows);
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
    };
    bool resume = option_given(arguments, &resume_option);
    if (resume && option_given(arguments, &force_option)) {
        return fail(error, "--resume goes on and --force starts again; give one of them");
    }
    if (collector->folder == NULL && (resume || sweep->keep != KEEP_NONE)) {
        return fail(error, "%s needs a folder; add --out DIR", resume ? "--resume" : "--keep");
    }
    return (collector->store != NULL || fail_memory(error)) &&
           read_table_format(arguments, &collector->format, error) &&
           read_requirements(arguments, false, &collector->requirements, error);
}

bool collector_open(Collector *collector, Error *error)
{
    const Arguments *arguments = collector->arguments;
    SweepWriterMode mode = option_given(arguments, &resume_option)  ? SWEEP_WRITER_RESUME
                           : option_given(arguments, &force_option) ? SWEEP_WRITER_FORCE
                                                                    : SWEEP_WRITER_NEW;
    catch_interrupts();
    if (collector->folder != NULL &&
        !(take_out_folder(arguments, error) &&
          sweep_writer_open(&collector->writer, collector->sweep, collector->folder, mode,
                            &collector->consumer, error))) {
        return false;
    }
    collector->recording = collector->folder != NULL;
    collector->bar = progress_start(collector->rows, sweep_rows(collector->sweep));
    if (collector->rows > 0) {
        say("%s: %" PRIu64 " of %" PRIu64 " runs were done already", collector->folder,
            collector->rows, sweep_rows(collector->sweep));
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
                  "stopped after %" PRIu64 " of %" PRIu64 " runs%s", collector->rows,
                  sweep_rows(collector->sweep),
                  can_resume ? "; repeat the command with --resume to finish" : "");
    }
    return false;
}

bool collector_finish(Collector *collector, bool complete, bool print_summaries, Error *error)
{
    progress_clear(&collector->bar);
    SummaryView view = summary_view(collector->format, collector->arguments->arena);
    complete = complete && summarize_all(collector, print_summaries ? &view : NULL, error);
    if (!sweep_writer_close(&collector->writer, complete, error)) {
        return report_stop(collector, error);
    }
    if (print_summaries && !summary_view_print(&view, stdout, error)) {
        return false;
    }
    if (collector->twins > 0) {
        say("note: %" PRIu64 " of %" PRIu64
            " runs left out an obstacle that is the ego's twin; the first is of %s",
            collector->twins, collector->rows, collector->first_twin_scene);
    }
    if (collector->errors > 0) {
        say("%" PRIu64 " of %" PRIu64 " runs ended in error; the first is %s", collector->errors,
            collector->rows, collector->first_error);
    }
    return collector->unmet.count == 0 || fail_with_faults(error, &collector->unmet);
}
