#include "report/plan_time_table.h"

void plan_time_table(Table *table, const PlanTimes *times)
{
    table_header(table, (const char *const[]){"stack", "calls", "median (ms)", "mean (ms)",
                                              "worst (ms)", "worst in run", NULL});
    for (size_t i = 0; i < times->sweep->stack_count; i++) {
        StackTimes *stack = &times->stacks[i];
        const Cell cells[] = {cell_text(times->sweep->stacks[i].name),
                              cell_number((double)stack->plans),
                              cell_number(1e3 * stack_median_time(stack)),
                              cell_number(1e3 * stack->total / (double)stack->plans),
                              cell_number(1e3 * stack->longest),
                              cell_number((double)stack->longest_run)};
        table_row(table, cells, stack->plans > 0 ? COUNT_OF(cells) : 2);
    }
}

/* It goes under `median`, and for a single run also under `mean`. */
static void add_figure(Table *table, const char *stack, const char *name, const char *over,
                       double runs, double seconds)
{
    const Cell figure = cell_number(microseconds(seconds));
    const Cell none = cell_number(NAN);
    const Cell cells[] = {cell_text("(all)"),
                          cell_text(stack),
                          cell_text(name),
                          cell_text("us"),
                          cell_text(over),
                          cell_number(runs),
                          runs == 1 ? figure : none,
                          none,
                          none,
                          figure};
    table_row(table, cells, COUNT_OF(cells));
}

void plan_time_summary_rows(Table *table, const PlanTimes *times)
{
    for (size_t i = 0; i < times->sweep->stack_count; i++) {
        StackTimes *stack = &times->stacks[i];
        const char *name = times->sweep->stacks[i].name;
        if (stack->plans > 0) {
            add_figure(table, name, "median_plan_us", "all runs", (double)stack->runs,
                       stack_median_time(stack));
            add_figure(table, name, "max_plan_us", "the worst run", 1, stack->longest);
        }
    }
}
