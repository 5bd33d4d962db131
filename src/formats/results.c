#include "formats/results.h"

#include <string.h>

#include "sim/commonroad_check.h"

static void add(ResultRow *row, Cell cell)
{
    row->cells[row->count++] = cell;
}

void result_row_insert(ResultRow *row, Cell cell)
{
    Cell *trailing = row->cells + row->count++ - TRAILING_METRICS;
    memmove(trailing + 1, trailing, TRAILING_METRICS * sizeof *trailing);
    *trailing = cell;
}

Cell metric_cell(const RunResult *result, Metric metric)
{
    double value = result->metrics[metric];
    if (metric != METRIC_COMMONROAD_FAULT) {
        return cell_number(value);
    }
    return cell_text(value > SOLUTION_VALID ? solution_fault_names[(size_t)value] : "");
}

RunLabels run_labels(const Setup *setup)
{
    RunLabels labels = {setup->scenario.name, setup->config.name, {NULL}, setup->seed};
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const Part *part = &setup->config.parts[role];
        labels.parts[role] = part->label != NULL ? part->label : part->info->name;
    }
    return labels;
}

bool run_labels_copy(RunLabels *labels, Arena *arena)
{
    labels->scenario = arena_text(arena, labels->scenario);
    labels->config = arena_text(arena, labels->config);
    bool whole = labels->scenario != NULL && labels->config != NULL;
    for (Role role = 0; role < ROLE_COUNT; role++) {
        labels->parts[role] = arena_text(arena, labels->parts[role]);
        whole = whole && labels->parts[role] != NULL;
    }
    return whole;
}

static ResultRow label_header(const char *const *varied_keys, size_t varied_count)
{
    ResultRow row = {2, {cell_text("scenario"), cell_text("config")}};
    for (Role role = 0; role < ROLE_COUNT; role++) {
        add(&row, cell_text(roles[role].key));
    }
    add(&row, cell_text("seed"));
    for (size_t i = 0; i < varied_count; i++) {
        add(&row, cell_text(varied_keys[i]));
    }
    return row;
}

static ResultRow label_row(const RunLabels *labels, const Cell *varied, size_t varied_count)
{
    ResultRow row = {2, {cell_text(labels->scenario), cell_text(labels->config)}};
    for (Role role = 0; role < ROLE_COUNT; role++) {
        add(&row, cell_text(labels->parts[role]));
    }
    add(&row, cell_number((double)labels->seed));
    for (size_t i = 0; i < varied_count; i++) {
        add(&row, varied[i]);
    }
    return row;
}

ResultRow result_header(const char *const *varied_keys, size_t varied_count)
{
    ResultRow row = label_header(varied_keys, varied_count);
    add(&row, cell_text("outcome"));
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        add(&row, cell_text(metric_info[metric].name));
    }
    result_row_insert(&row, cell_text("reason"));
    return row;
}

ResultRow result_row(const RunLabels *labels, const Cell *varied, size_t varied_count,
                     const RunResult *result)
{
    ResultRow row = label_row(labels, varied, varied_count);
    add(&row, cell_text(outcome_names[result->outcome]));
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        add(&row, metric_cell(result, metric));
    }
    result_row_insert(&row, cell_text(result->reason));
    return row;
}

ResultRow timing_header(const char *const *varied_keys, size_t varied_count)
{
    ResultRow row = label_header(varied_keys, varied_count);
    add(&row, cell_text("plans"));
    add(&row, cell_text("mean_plan_us"));
    add(&row, cell_text("max_plan_us"));
    add(&row, cell_text("run_us"));
    add(&row, cell_text("median_plan_us"));
    return row;
}

ResultRow timing_row(const RunLabels *labels, const Cell *varied, size_t varied_count,
                     const Timing *timing)
{
    ResultRow row = label_row(labels, varied, varied_count);
    double plans = (double)timing->plans;
    add(&row, cell_number(plans));
    add(&row, cell_number(microseconds(timing->seconds[PHASE_PLANNER] / plans)));
    add(&row, cell_number(microseconds(timing->longest_plan)));
    add(&row, cell_number(microseconds(timing->total)));
    add(&row, cell_number(plans > 0 ? microseconds(timing->median_plan) : NAN));
    return row;
}

void timing_row_insert(ResultRow *row, Cell cell)
{
    const Cell median = row->cells[row->count - 1];
    row->cells[row->count - 1] = cell;
    add(row, median);
}
