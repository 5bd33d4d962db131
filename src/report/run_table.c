#include "report/run_table.h"

#include <float.h>

#include "report/wording.h"

/* A metric's value for people, flagged if the plan moved to the vehicle. */
static void add_value(Table *table, const RunResult *result, Metric metric, double unit)
{
    Cell value = metric_cell(result, metric);
    value.number /= unit;
    if (metric_is_understated(result->metrics, metric)) {
        table_printf(table, "%s (reanchored)", cell_readable(value, &(NumberText){0}));
    } else {
        table_add(table, value);
    }
}

void run_table(Table *table, TableFormat format, const RunLabels *labels, const RunResult *result)
{
    ResultRow header = result_header(NULL, 0);
    ResultRow row = result_row(labels, NULL, 0, result);
    if (!format_is_for_people(format)) {
        table_row(table, header.cells, header.count);
        table_row(table, row.cells, row.count);
        return;
    }
    table_header(table, (const char *const[]){"metric", "value", "unit", NULL});
    row.cells[RESULT_LABELS] = cell_text(outcome_label(result->outcome, format));
    for (size_t i = 0; i <= RESULT_LABELS; i++) { /* and the outcome */
        table_row(table, (Cell[]){header.cells[i], row.cells[i], cell_text("")}, 3);
    }
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        const ShownUnit unit = shown_unit(metric_info[metric].unit, format);
        table_add(table, cell_text(metric_label(metric, format).text));
        add_value(table, result, metric, unit.in_si);
        table_add(table, cell_text(unit.symbol));
        table_end_row(table);
    }
}

/* In percent of the baseline's value. */
static double reduction(const SideBySide *runs, size_t run, Metric metric)
{
    const RunResult *result = &runs->results[run];
    const RunResult *baseline = &runs->results[run - run % runs->stack_count + runs->baseline];
    if (result == baseline || result->outcome != OUTCOME_SUCCESS ||
        baseline->outcome != OUTCOME_SUCCESS || metric_info[metric].better != BETTER_LOWER ||
        !(baseline->metrics[metric] > 1e-6) || metric_is_understated(result->metrics, metric) ||
        metric_is_understated(baseline->metrics, metric)) {
        return NAN;
    }
    return 100 * (1 - result->metrics[metric] / baseline->metrics[metric]);
}

static const Metric lines[] = {
    METRIC_MAX_LAT_ACCEL,
    METRIC_MEAN_LAT_ACCEL,
    METRIC_MAX_YAW_RATE,
    METRIC_MEAN_YAW_RATE,
    METRIC_MAX_JERK,
    METRIC_MAX_HEADING,
    METRIC_MAX_LATERAL_OFFSET,
    METRIC_MAX_LATERAL_ERROR,
    METRIC_PATH_LENGTH,
    METRIC_DURATION,
    METRIC_MIN_CLEARANCE,
    METRIC_MIN_TTC,
    METRIC_COMFORTABLE,
    METRIC_PLAN_FAILURES,
    METRIC_TRACKER_FAILURES,
    METRIC_REANCHORINGS,
    METRIC_SCORE,
};

static bool has_reduction(const SideBySide *runs, size_t stack)
{
    return runs->baseline < runs->stack_count && stack != runs->baseline;
}

static void add_line(Table *table, TableFormat format, const SideBySide *runs, size_t first,
                     Metric metric)
{
    const ShownUnit unit = shown_unit(metric_info[metric].unit, format);
    table_add(table, cell_text(runs->labels[first].scenario));
    table_add(table, cell_text(metric_label(metric, format).text));
    table_add(table, cell_text(unit.symbol));
    for (size_t stack = 0; stack < runs->stack_count; stack++) {
        add_value(table, &runs->results[first + stack], metric, unit.in_si);
    }
    for (size_t stack = 0; stack < runs->stack_count; stack++) {
        if (has_reduction(runs, stack)) {
            table_add(table, cell_number(reduction(runs, first + stack, metric)));
        }
    }
    table_end_row(table);
}

static bool any_at_least(const SideBySide *runs, size_t first, Metric metric, double least)
{
    bool any = false;
    for (size_t stack = 0; stack < runs->stack_count; stack++) {
        any = any || runs->results[first + stack].metrics[metric] >= least;
    }
    return any;
}

static void add_occasional_lines(Table *table, TableFormat format, const SideBySide *runs,
                                 size_t first)
{
    if (any_at_least(runs, first, METRIC_IMPACT_SPEED, DBL_MIN)) {
        add_line(table, format, runs, first, METRIC_AT_FAULT);
        add_line(table, format, runs, first, METRIC_IMPACT_SPEED);
    }
    if (any_at_least(runs, first, METRIC_COMMONROAD_VALID, 0)) {
        add_line(table, format, runs, first, METRIC_COMMONROAD_VALID);
        add_line(table, format, runs, first, METRIC_COMMONROAD_FAULT);
    }
    if (any_at_least(runs, first, METRIC_FORESIGHT, 1)) {
        add_line(table, format, runs, first, METRIC_FORESIGHT);
    }
    if (any_at_least(runs, first, METRIC_UNTRIGGERED, 1)) {
        add_line(table, format, runs, first, METRIC_UNTRIGGERED);
    }
}

static void columns_by_stack(Table *table, TableFormat format, const SideBySide *runs)
{
    table->label_columns = 3;
    table_add(table, cell_text("scenario"));
    table_add(table, cell_text("metric"));
    table_add(table, cell_text("unit"));
    for (size_t stack = 0; stack < runs->stack_count; stack++) {
        table_add(table, cell_text(runs->stack_names[stack]));
    }
    for (size_t stack = 0; stack < runs->stack_count; stack++) {
        if (has_reduction(runs, stack)) {
            table_printf(table, "%s reduction %%", runs->stack_names[stack]);
        }
    }
    table_end_row(table);

    for (size_t scenario = 0; scenario < runs->scenario_count; scenario++) {
        size_t first = scenario * runs->stack_count;
        table_add(table, cell_text(runs->labels[first].scenario));
        table_add(table, cell_text("outcome"));
        table_add(table, cell_text(""));
        for (size_t stack = 0; stack < runs->stack_count; stack++) {
            table_add(table,
                      cell_text(outcome_label(runs->results[first + stack].outcome, format)));
        }
        table_end_row(table);
        for (size_t i = 0; i < COUNT_OF(lines); i++) {
            add_line(table, format, runs, first, lines[i]);
        }
        add_occasional_lines(table, format, runs, first);
    }
}

/* Of a run, or with none their headings. */
static void add_times(Table *table, const Timing *timing)
{
    if (timing == NULL) {
        table_add(table, cell_text("median_plan_us"));
        table_add(table, cell_text("max_plan_us"));
    } else if (timing->plans > 0) {
        table_add(table, cell_number(microseconds(timing->median_plan)));
        table_add(table, cell_number(microseconds(timing->longest_plan)));
    }
}

/* The row of a run, or with no run the header. A trailing metric has its reduction next to it, so
 * that a further one moves no column. */
static void add_run(Table *table, const SideBySide *runs, const size_t *run)
{
    ResultRow row = run != NULL ? result_row(&runs->labels[*run], NULL, 0, &runs->results[*run])
                                : result_header(NULL, 0);
    size_t next = 0;
    while (next < row.count - TRAILING_METRICS) {
        table_add(table, row.cells[next++]);
    }
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        if (metric >= FIRST_TRAILING_METRIC) {
            table_add(table, row.cells[next++]);
        }
        if (runs->baseline >= runs->stack_count || metric_info[metric].better != BETTER_LOWER) {
            continue;
        }
        if (run != NULL) {
            table_add(table, cell_number(reduction(runs, *run, metric)));
        } else {
            table_printf(table, "%s_reduction", metric_info[metric].name);
        }
    }
    if (runs->timings != NULL) {
        add_times(table, run != NULL ? &runs->timings[*run] : NULL);
    }
    table_end_row(table);
}

static void rows_by_run(Table *table, const SideBySide *runs)
{
    add_run(table, runs, NULL);
    for (size_t run = 0; run < runs->scenario_count * runs->stack_count; run++) {
        add_run(table, runs, &run);
    }
}

void comparison_table(Table *table, TableFormat format, const SideBySide *runs)
{
    if (format_is_for_people(format)) {
        columns_by_stack(table, format, runs);
    } else {
        rows_by_run(table, runs);
    }
}
