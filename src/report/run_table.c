#include "report/run_table.h"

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
    for (size_t i = 0; i + 1 < header.count; i++) { /* the reason is a message, not a figure */
        Metric metric = metric_find(header.cells[i].text);
        const char *unit = metric < METRIC_COUNT ? unit_symbol(metric_info[metric].unit) : "";
        table_row(table, (Cell[]){header.cells[i], row.cells[i], cell_text(unit)}, 3);
    }
}

/* In percent of the baseline's value. */
static double reduction(const SideBySide *runs, size_t run, Metric metric)
{
    const RunResult *result = &runs->results[run];
    const RunResult *baseline = &runs->results[run - run % runs->stack_count + runs->baseline];
    if (result == baseline || result->outcome != OUTCOME_SUCCESS ||
        baseline->outcome != OUTCOME_SUCCESS || metric_info[metric].better != BETTER_LOWER ||
        !(baseline->metrics[metric] > 1e-6)) {
        return NAN;
    }
    return 100 * (1 - result->metrics[metric] / baseline->metrics[metric]);
}

typedef struct {
    Metric metric;
    bool in_degrees;
} MetricLine;

static const MetricLine lines[] = {
    {METRIC_MAX_LAT_ACCEL, false},      {METRIC_MEAN_LAT_ACCEL, false},
    {METRIC_MAX_YAW_RATE, true},        {METRIC_MEAN_YAW_RATE, true},
    {METRIC_MAX_JERK, false},           {METRIC_MAX_HEADING, true},
    {METRIC_MAX_LATERAL_OFFSET, false}, {METRIC_MAX_LATERAL_ERROR, false},
    {METRIC_PATH_LENGTH, false},        {METRIC_DURATION, false},
    {METRIC_MIN_CLEARANCE, false},      {METRIC_MIN_TTC, false},
    {METRIC_COMFORTABLE, false},        {METRIC_PLAN_FAILURES, false},
    {METRIC_TRACKER_FAILURES, false},
};

static bool has_reduction(const SideBySide *runs, size_t stack)
{
    return runs->baseline < runs->stack_count && stack != runs->baseline;
}

static void add_line(Table *table, const SideBySide *runs, size_t first, MetricLine line)
{
    const MetricInfo *info = &metric_info[line.metric];
    table_add(table, cell_text(runs->labels[first].scenario));
    table_add(table, cell_text(info->name));
    table_add(table, cell_text(!line.in_degrees         ? unit_symbol(info->unit)
                               : info->unit == UNIT_RAD ? "deg"
                                                        : "deg/s"));
    for (size_t stack = 0; stack < runs->stack_count; stack++) {
        double value = runs->results[first + stack].metrics[line.metric];
        table_add(table, cell_number(line.in_degrees ? value / DEGREE : value));
    }
    for (size_t stack = 0; stack < runs->stack_count; stack++) {
        if (has_reduction(runs, stack)) {
            table_add(table, cell_number(reduction(runs, first + stack, line.metric)));
        }
    }
    table_end_row(table);
}

static void columns_by_stack(Table *table, const SideBySide *runs)
{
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
            table_add(table, cell_text(outcome_names[runs->results[first + stack].outcome]));
        }
        table_end_row(table);
        for (size_t i = 0; i < COUNT_OF(lines); i++) {
            add_line(table, runs, first, lines[i]);
        }
    }
}

static void add_cells(Table *table, ResultRow row)
{
    for (size_t i = 0; i < row.count; i++) {
        table_add(table, row.cells[i]);
    }
}

static void rows_by_run(Table *table, const SideBySide *runs)
{
    size_t reductions = runs->baseline < runs->stack_count ? METRIC_COUNT : 0;
    add_cells(table, result_header(NULL, 0));
    for (Metric metric = 0; metric < reductions; metric++) {
        if (metric_info[metric].better == BETTER_LOWER) {
            table_printf(table, "%s_reduction", metric_info[metric].name);
        }
    }
    table_end_row(table);
    for (size_t run = 0; run < runs->scenario_count * runs->stack_count; run++) {
        add_cells(table, result_row(&runs->labels[run], NULL, 0, &runs->results[run]));
        for (Metric metric = 0; metric < reductions; metric++) {
            if (metric_info[metric].better == BETTER_LOWER) {
                table_add(table, cell_number(reduction(runs, run, metric)));
            }
        }
        table_end_row(table);
    }
}

void comparison_table(Table *table, TableFormat format, const SideBySide *runs)
{
    if (format_is_for_people(format)) {
        columns_by_stack(table, runs);
    } else {
        rows_by_run(table, runs);
    }
}
