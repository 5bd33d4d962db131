#include "studies/search/limit.h"

#include "cli/search_command.h"
#include "report/limit_table.h"

static const Option scan_option = {"--scan", "N", "values to try before bisecting (default 33)",
                                   false};

enum {
    DEFAULT_SCAN = 33,
    MOST_SCAN = 100000, /* runs for one range */
    USUAL_BISECTIONS = 8
};

static bool read_scan_count(const Arguments *arguments, const Sweep *sweep, size_t *scan,
                            Error *error)
{
    const Axis *axis = limit_axis(sweep);
    uint64_t wanted = DEFAULT_SCAN;
    if (option_values(arguments, &sample_option).count > 1) {
        return fail(error,
                    "--sample %s: limit searches one key; step through the others with --vary",
                    axis->spec);
    }
    if (!(axis->low < axis->high) || axis->count == 1) {
        return fail(
            error,
            "--sample %s: expected a range that rises from LO to HI, with two values or more",
            axis->spec);
    }
    if (!option_count(arguments, &scan_option, 2, MOST_SCAN, &wanted, error)) {
        return false;
    }
    *scan = limit_scan_count(sweep, (size_t)wanted);
    const double runs = (double)*scan * (double)sweep->seeds;
    return (runs <= MOST_SCAN && runs * (double)limit_range_count(sweep) <= MAX_RUNS) ||
           fail(error,
                "past the limit of %d runs for one range, or %d in all; lower --scan or --seeds",
                MOST_SCAN, MAX_RUNS);
}

/* The ranges and units as they were typed, which limits.csv does not tell. */
static bool record_axes(cJSON *record, const Sweep *sweep)
{
    const Axis *axis = limit_axis(sweep);
    const char *varied_unit = sweep->axes[0].unit;
    return json_put(record, "low", json_number(axis->low)) &&
           json_put(record, "high", json_number(axis_value_at(axis, 1))) &&
           write_text(record, "unit", axis->unit) &&
           (sweep->axis_count == 1 ||
            write_text(record, "varied_unit", varied_unit != NULL ? varied_unit : ""));
}

static bool search_and_save(SearchCommand *command, size_t scan, LimitList *limits, Error *error)
{
    const Sweep *sweep = command->search.sweep;
    const uint64_t expected = limit_range_count(sweep) * sweep->seeds * (scan + USUAL_BISECTIONS);
    if (!search_command_open(command, (const char *const[]){LIMITS_FILE, NULL}, expected, error) ||
        !find_limits(&command->search, scan, limits, error)) {
        return false;
    }
    if (!limit_sentences(command->sentences, &command->search, scan, limits) ||
        (command->folder != NULL && !record_axes(command->log.record, sweep))) {
        return fail_memory(error);
    }
    Table table = {.arena = command->arguments->arena};
    limit_table(&table, FORMAT_CSV, sweep, limits);
    return search_command_save(command, LIMITS_FILE, &table, error);
}

static bool search_for_limits(const Arguments *arguments, Error *error)
{
    Sweep sweep;
    SearchCommand command;
    size_t scan = 0;
    if (!read_sweep(arguments, &sweep, error) ||
        !search_command_read(&command, arguments, &sweep, error) ||
        !read_scan_count(arguments, &sweep, &scan, error)) {
        return false;
    }
    LimitList limits = {0};
    if (!search_command_close(&command, search_and_save(&command, scan, &limits, error), "Limits",
                              error)) {
        return false;
    }
    Table table = {.arena = arguments->arena};
    limit_table(&table, command.format, &sweep, &limits);
    return table_print(&table, command.format, stdout, error) &&
           search_command_conclude(&command, true, error);
}

static bool limit_and_report(const Arguments *arguments, Error *error)
{
    return with_report(search_for_limits, arguments, error);
}

const Subcommand limit_command = {
    .name = "limit",
    .operands = "SCENARIO...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "find the value of one key at which a requirement stops holding",
    .details =
        "Scans the range of --sample for each scenario, stack and varied value, and bisects every\n"
        "crossing of the requirement, success==1 unless --require says otherwise. With --seeds, a\n"
        "value passes only if it does with each.",
    .options =
        (const Option *const[]){&search_sample_option, &scan_option, &vary_option, &planners_option,
                                &configs_option, &seeds_option, SEARCH_OPTIONS, NULL},
    .examples =
        (const char *const[]){
            "veer limit single-obstacle --planner hpfsm,pfbm --sample ego.speed=10:40",
            NULL,
        },
    .run = limit_and_report,
};
