#include "cli/report.h"
#include "cli/shared.h"
#include "formats/config_json.h"
#include "formats/scenario_warnings.h"
#include "formats/trace_reader.h"
#include "io/csv_writer.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/output.h"
#include "sim/own_parts.h"
#include "sim/trace_check.h"

/* Further than this from the scenario's start, in m, a trajectory is likely of another scene. */
static const double start_tolerance = 2;
static const double late_start = 1;    /* s */
static const double fastest_turn = 10; /* rad/s; past it, headings are likely in degrees */

static void note_repairs(const char *path, const TraceRepairs *repairs, size_t wobbles)
{
    if (!text_same(repairs->time_column, "t")) {
        say("%s: note: took the column '%s' for t", path, repairs->time_column);
    }
    if (!isnan(repairs->clock_start)) {
        say("%s: note: starts at t = %.15g s, after the scenario's end; took the times for a "
            "clock's, in %s, and counted from the first",
            path, repairs->clock_start, repairs->clock_unit);
    }
    if (repairs->repeated > 0) {
        say("%s: note: left out rows that repeat the one before: %zu", path, repairs->repeated);
    }
    if (repairs->retimed > 0) {
        say("%s: note: timed by their positions the rows whose time is repeated or missing: %zu",
            path, repairs->retimed);
    }
    if (repairs->blank > 0) {
        say("%s: note: left out rows with no position: %zu", path, repairs->blank);
    }
    if (repairs->longest_gap.high > repairs->longest_gap.low) {
        say("%s: note: the longest gap that they leave, from t = %g to %g s, is judged as a "
            "straight line",
            path, repairs->longest_gap.low, repairs->longest_gap.high);
    }
    if (wobbles > 0) {
        say("%s: note: kept the heading at rows whose position only wobbles: %zu; a heading column "
            "would settle it",
            path, wobbles);
    }
}

static void warn_of_likely_mistakes(const char *path, const Scenario *scenario, const Trace *trace)
{
    const TraceRow *first = &trace->rows[0];
    double off = vec_distance((Vec2){first->x, first->y}, (Vec2){scenario->ego.x, scenario->ego.y});
    if (first->t > late_start) {
        say("%s: warning: starts at t = %g s, and nothing before is judged; t counts from the "
            "scenario's start",
            path, first->t);
    }
    if (trace->count > 2 && first[1].t - first->t >= scenario->duration) {
        say("%s: warning: its first step outlasts the scenario; if t is in milliseconds, call the "
            "column 't (ms)'",
            path);
    }
    if (off > start_tolerance + first->t * scenario->ego.speed) {
        say("%s: warning: starts %.1f m from the scenario's ego; is it of this scene and frame?",
            path, off);
    }
    const Contradictions found = trace_contradictions(trace);
    for (size_t i = 0; i < found.count; i++) {
        say("%s: warning: %s", path, found.lines[i]);
    }
    for (const TraceRow *row = first + 1; found.count == 0 && row < first + trace->count; row++) {
        if (fabs(wrap_angle(row->heading - row[-1].heading)) >
            fastest_turn * (row->t - row[-1].t)) {
            say("%s: warning: the heading jumps at t = %g; if it is in degrees, call the column "
                "'heading (deg)'",
                path, row->t);
            break;
        }
    }
}

static bool save(const char *folder, const RunLabels *labels, const RunResult *result, Error *error)
{
    if (folder_has(folder, "run.json") || folder_has(folder, RESULTS_FILE)) {
        return fail(error, "%s: already holds results; use another --out", folder);
    }
    Output output;
    if (!folder_make(folder, error) || !output_open(&output, folder, "metrics.csv", error)) {
        return false;
    }
    const ResultRow rows[] = {result_header(NULL, 0), result_row(labels, NULL, 0, result)};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        csv_put_row(output.file, rows[i].cells, rows[i].count);
    }
    return outputs_close(&output, 1, error);
}

/* A log is judged without the parts that drove it, so a user's tracker need not be at hand. */
static bool load_scene(const Arguments *arguments, Job *job, Error *error)
{
    if (!job_load(job, arguments->operands.items[0], arguments->arena, error)) {
        return false;
    }
    const char *tracker = config_part_name(job->config.root, ROLE_TRACKER);
    if (tracker != NULL && name_refers_to_code(tracker)) {
        cJSON_DeleteItemFromObject(job->config.root, roles[ROLE_TRACKER].key);
    }
    return true;
}

static bool score(const Arguments *arguments, Error *error)
{
    Arena *arena = arguments->arena;
    const char *path = arguments->operands.items[1];
    const char *folder = option_value(arguments, &out_option);
    Requirements requirements;
    TableFormat format = FORMAT_TEXT;
    Job job = {0};
    Setup setup;
    Trace trace;
    TraceRepairs repairs;
    size_t wobbles = 0;
    if (!read_table_format(arguments, &format, error) ||
        !read_requirements(arguments, false, &requirements, error) ||
        !load_scene(arguments, &job, error) || !read_overrides(arguments, "cruise", &job, error) ||
        !job_prepare(&job, arena, &setup, error) ||
        !trace_read(path, setup.scenario.duration, arena, &trace, &repairs, error)) {
        return false;
    }
    say_other_version(job.scenario.source, job.other_version);
    say_ignored(commonroad_ignored(job.scenario.text));
    if (setup.scenario.commonroad.twin != NULL) {
        say("%s: note: " TWIN_NOTE, job.scenario.source, setup.scenario.commonroad.twin);
    }
    warn_of_likely_mistakes(path, &setup.scenario, &trace);
    if (!trace_complete(&trace, &setup.scenario, &wobbles)) {
        return fail_memory(error);
    }
    note_repairs(path, &repairs, wobbles);

    RunResult result;
    const RunLabels labels = {
        setup.scenario.name, path_stem(path, arena), {"external", "", ""}, setup.seed};
    if (labels.config == NULL || !score_trace(&setup, &trace, &result)) {
        return fail_memory(error);
    }
    return take_out_folder(arguments, error) &&
           (folder == NULL || save(folder, &labels, &result, error)) &&
           print_run(arena, format, &labels, &result, &requirements, error);
}

const Subcommand score_command = {
    .name = "score",
    .operands = "SCENARIO TRAJECTORY.csv",
    .least_operands = 2,
    .most_operands = 2,
    .summary = "judge another tool's trajectory with the same metrics",
    .details =
        "Judges a trajectory against a scenario. The CSV needs t, x and y of the footprint's\n"
        "centre; heading, speed and the other columns of trajectory.csv are used if they are\n"
        "there, and else worked out from the positions. --out writes metrics.csv.",
    .options = (const Option *const[]){&set_option, &problem_option, &ego_option, &require_option,
                                       &out_option, &format_option, NULL},
    .examples = (const char *const[]){"veer score parked-cars out/parked/trajectory.csv", NULL},
    .run = score,
};
