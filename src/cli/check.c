#include <stdlib.h>
#include <string.h>

#include "cli/shared.h"
#include "report/junit.h"

static const Option against_option = {"--against", "OLD.csv",
                                      "fail on what is worse than in these results", false};
static const Option tolerance_option = {"--tolerance", "2%",
                                        "how much worse a metric may get (default 2%)", false};
static const Option junit_option = {"--junit", "FILE", "also write the verdicts as JUnit XML",
                                    false};

static const double default_tolerance = 0.02;

enum {
    FAILURES_SHOWN = 50
};

typedef struct {
    GateReporter reporter;
    TableFormat format;
    Table failures;
    size_t count, failed;
    FILE *junit;
} CheckOutput;

static void note_case(GateReporter *reporter, const GateCase *verdict)
{
    CheckOutput *output = (CheckOutput *)reporter;
    output->count++;
    if (verdict->failure[0] != '\0' &&
        (output->failed++ < FAILURES_SHOWN || !format_is_for_people(output->format))) {
        const Cell cells[] = {cell_text(verdict->group), cell_text(verdict->name),
                              cell_text(verdict->failure)};
        table_row(&output->failures, cells, COUNT_OF(cells));
    }
    if (output->junit != NULL) {
        junit_case(output->junit, verdict);
    }
}

static bool read_gate(const Arguments *arguments, Gate *gate, Error *error)
{
    Requirements requirements;
    if (!read_requirements(arguments, true, &requirements, error)) {
        return false;
    }
    *gate = (Gate){arguments->operands.items[0],
                   option_value(arguments, &against_option),
                   default_tolerance,
                   requirements.items,
                   requirements.count,
                   0};
    const char *tolerance = option_value(arguments, &tolerance_option);
    if (tolerance != NULL &&
        (!quantity_parse(tolerance, UNIT_NONE, &gate->tolerance) || gate->tolerance < 0 ||
         (gate->tolerance >= 1 && strchr(tolerance, '%') == NULL))) {
        return fail(error,
                    "--tolerance %s: expected a percentage or a share below 1, as 2%% or 0.02",
                    tolerance);
    }
    return gate->against != NULL || requirements.count > 0 ||
           fail(error, "check has nothing to check; add --require EXPR or --against OLD.csv");
}

static bool run_gate(const char *junit_path, Gate *gate, CheckOutput *output, Error *error)
{
    char *cases = NULL;
    size_t size = 0;
    output->junit = junit_path != NULL ? open_memstream(&cases, &size) : NULL;
    bool checked = (junit_path == NULL || output->junit != NULL || fail_memory(error)) &&
                   gate_check(gate, &output->reporter, output->failures.arena, error);
    if (output->junit != NULL) {
        checked = (fclose(output->junit) == 0 || fail_memory(error)) && checked &&
                  junit_save(junit_path, cases, output->count, output->failed, error);
    }
    free(cases);
    return checked;
}

static bool check(const Arguments *arguments, Error *error)
{
    Gate gate;
    CheckOutput output = {.reporter = {note_case}, .failures = {.arena = arguments->arena}};
    table_header(&output.failures, (const char *const[]){"scenario", "run", "failure", NULL});
    if (!read_table_format(arguments, &output.format, error) ||
        !read_gate(arguments, &gate, error) ||
        !run_gate(option_value(arguments, &junit_option), &gate, &output, error)) {
        return false;
    }
    if (gate.unmatched > 0) {
        say("%zu runs are not in %s, and were not compared", gate.unmatched, gate.against);
    }
    if (output.failed == 0 && format_is_for_people(output.format)) {
        printf(output.count == 1 ? "%zu check passes.\n" : "All %zu checks pass.\n", output.count);
        return true;
    }
    return table_print(&output.failures, output.format, stdout, error) &&
           (output.failed == 0 || fail_with(error, STATUS_CHECK_FAILED, "%zu of %zu checks fail%s",
                                            output.failed, output.count,
                                            output.failed + 1 > output.failures.count / 3
                                                ? "; --format csv lists them all"
                                                : ""));
}

const Subcommand check_command = {
    .name = "check",
    .operands = "RESULTS.csv",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "gate results on requirements and regressions, for CI",
    .details =
        "Checks every row of a results.csv or metrics.csv, and exits with 1 if any fails.\n"
        "--require also takes success_rate, which is checked for each planner. --against pairs\n"
        "rows by their labels and varied keys, and knows which way each metric is better.",
    .options = (const Option *const[]){&require_option, &against_option, &tolerance_option,
                                       &junit_option, &format_option, NULL},
    .examples =
        (const char *const[]){
            "veer check out/speeds/results.csv --require 'success_rate>=90%'",
            "veer check out/speeds/results.csv --against out/speeds/results.csv --junit "
            "out/junit.xml",
            NULL,
        },
    .run = check,
};
