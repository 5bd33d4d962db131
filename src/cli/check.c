#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cli/shared.h"
#include "report/junit.h"

static const Option against_option = {"--against", "OLD.csv",
                                      "fail on what is worse than in these results", false};
static const Option tolerance_option = {"--tolerance", "2%",
                                        "how much worse a metric may get (default 2%)", false};
static const Option metrics_option = {"--metrics", "A,B,...",
                                      "compare only these metrics, and the outcome", true};
static const Option aggregate_option = {"--aggregate", NULL,
                                        "compare each planner's means, and not each row", false};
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

/* People get the first of a row's failures, and the number of the others. */
static void add_brief_failure(Table *table, const char *failure)
{
    size_t others = 0;
    for (const char *next = failure; (next = strstr(next, "; ")) != NULL; next++) {
        others++;
    }
    if (others == 0) {
        table_add(table, cell_text(failure));
    } else {
        table_printf(table, "%.*s, and %zu more", (int)(strstr(failure, "; ") - failure), failure,
                     others);
    }
}

static void note_case(GateReporter *reporter, const GateCase *verdict)
{
    CheckOutput *output = (CheckOutput *)reporter;
    output->count++;
    if (verdict->failure[0] != '\0' &&
        (output->failed++ < FAILURES_SHOWN || !format_is_for_people(output->format))) {
        table_add(&output->failures, cell_text(verdict->group));
        table_add(&output->failures, cell_text(verdict->name));
        if (format_is_for_people(output->format)) {
            add_brief_failure(&output->failures, verdict->failure);
        } else {
            table_add(&output->failures, cell_text(verdict->failure));
        }
        table_end_row(&output->failures);
    }
    if (output->junit != NULL) {
        junit_case(output->junit, verdict);
    }
}

static bool read_metrics(const Arguments *arguments, Gate *gate, Error *error)
{
    Words names;
    if (!option_list(arguments, &metrics_option, &names, error)) {
        return false;
    }
    gate->metrics_named = names.count > 0;
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        gate->rule.checked[metric] = names.count == 0 || metric == METRIC_SUCCESS;
    }
    for (size_t i = 0; i < names.count; i++) {
        Metric named = metric_find(names.items[i]);
        if (named == METRIC_COUNT) {
            Suggestion suggestion = {.typed = names.items[i]};
            for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
                suggestion_offer(&suggestion, metric_info[metric].name);
            }
            return fail(error, "--metrics: no metric is called '%s'; %s", names.items[i],
                        suggestion_advice(&suggestion));
        }
        if (metric_info[named].better == BETTER_NEITHER) {
            return fail(error, "--metrics %s: neither way is better; bound it with --require",
                        names.items[i]);
        }
        gate->rule.checked[named] = true;
    }
    return true;
}

static bool read_gate(const Arguments *arguments, Gate *gate, Error *error)
{
    Requirements requirements;
    if (!read_requirements(arguments, true, &requirements, error)) {
        return false;
    }
    *gate = (Gate){.results = arguments->operands.items[0],
                   .against = option_value(arguments, &against_option),
                   .rule = {.tolerance = default_tolerance},
                   .aggregate = option_given(arguments, &aggregate_option),
                   .requirements = requirements.items,
                   .requirement_count = requirements.count};
    if (!read_metrics(arguments, gate, error)) {
        return false;
    }
    if (gate->against == NULL && (gate->aggregate || gate->metrics_named)) {
        return fail(error, "%s compares with older results; add --against OLD.csv",
                    gate->aggregate ? aggregate_option.name : metrics_option.name);
    }
    const char *tolerance = option_value(arguments, &tolerance_option);
    if (tolerance != NULL &&
        (!quantity_parse(tolerance, UNIT_NONE, &gate->rule.tolerance) || gate->rule.tolerance < 0 ||
         (gate->rule.tolerance >= 1 && strchr(tolerance, '%') == NULL))) {
        return fail(error,
                    "--tolerance %s: expected a percentage or a share below 1, as 2%% or 0.02",
                    tolerance);
    }
    return gate->against != NULL || requirements.count > 0 ||
           fail(error, "check has nothing to check; add --require EXPR or --against OLD.csv");
}

/* Bad input is a failed case too, so that no earlier JUnit file is left to pass for this one. */
static bool run_gate(const Arguments *arguments, Gate *gate, CheckOutput *output, Error *error)
{
    const char *junit_path = option_value(arguments, &junit_option);
    char *cases = NULL;
    size_t size = 0;
    if (junit_path != NULL && (output->junit = open_memstream(&cases, &size)) == NULL) {
        return fail_memory(error);
    }
    if (!read_table_format(arguments, &output->format, error) ||
        !read_gate(arguments, gate, error) ||
        !gate_check(gate, &output->reporter, arguments->arena, error)) {
        note_case(&output->reporter, &(GateCase){"(all)", "input", error->message});
    }
    Error faults = {0};
    if (output->junit != NULL &&
        !((fclose(output->junit) == 0 || fail_memory(&faults)) &&
          junit_save(junit_path, cases, output->count, output->failed, &faults))) {
        fail_with_faults(error, &faults);
    }
    free(cases);
    return error->count == 0;
}

static bool check(const Arguments *arguments, Error *error)
{
    Gate gate = {0};
    CheckOutput output = {.reporter = {note_case}, .failures = {.arena = arguments->arena}};
    table_header(&output.failures, (const char *const[]){"scenario", "run", "failure", NULL});
    if (!run_gate(arguments, &gate, &output, error)) {
        return false;
    }
    if (gate.errors > 0) {
        say("%zu run%s ended in error; the column 'reason' says why", gate.errors,
            plural(gate.errors));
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
        "rows by their labels and varied keys, and knows which way each metric is better.\n"
        "--aggregate fails only where the 95% interval of a mean loss is past the tolerance.",
    .options = (const Option *const[]){&require_option, &against_option, &tolerance_option,
                                       &metrics_option, &aggregate_option, &junit_option,
                                       &format_option, NULL},
    .examples =
        (const char *const[]){
            "veer check out/speeds/results.csv --require 'success_rate>=90%'",
            "veer check out/speeds/results.csv --against out/speeds/results.csv --junit "
            "out/junit.xml",
            NULL,
        },
    .run = check,
};
