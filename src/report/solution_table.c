#include "report/solution_table.h"

#include "base/text.h"

void add_solution_headers(Table *table)
{
    static const char *const names[] = {"runs", "CommonRoad valid %", "95% interval", "faults"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        table_add(table, cell_text(names[i]));
    }
}

uint64_t solutions_judged(const uint64_t faults[SOLUTION_FAULTS])
{
    uint64_t runs = 0;
    for (size_t i = 0; i < SOLUTION_FAULTS; i++) {
        runs += faults[i];
    }
    return runs;
}

void add_solution_cells(Table *table, const uint64_t faults[SOLUTION_FAULTS], Interval interval)
{
    char list[240] = "";
    for (size_t i = SOLUTION_VALID + 1; i < SOLUTION_FAULTS; i++) {
        if (faults[i] > 0) {
            text_append(list, sizeof list, "%s%.0f %s", list[0] != '\0' ? ", " : "",
                        (double)faults[i], solution_fault_names[i]);
        }
    }
    uint64_t runs = solutions_judged(faults);
    table_add(table, cell_number((double)runs));
    table_add(table, cell_number(100 * (double)faults[SOLUTION_VALID] / (double)runs));
    table_printf(table, "%.1f to %.1f", 100 * interval.low, 100 * interval.high);
    table_add(table, cell_text(list));
}
