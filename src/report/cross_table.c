#include "report/cross_table.h"

#include "numeric/statistics.h"
#include "report/prose.h"

const char *const cross_columns[] = {
    "scenario", "planner", "runs",        "success",      "collision",   "off_road",     "stuck",
    "timeout",  "error",   "comfortable", "success_rate", "success_low", "success_high", NULL,
};

const char cross_title[] = "Every planner on every scene";
const char cross_explanation[] =
    "Each planner has its defaults, and the vehicle's default tracker and model. "
    "A generated family's cell counts successes. An empty cell is a pairing that cannot run.";

void cross_rows(const CrossTable *cross, RowSink *rows)
{
    for (const CrossRow *row = cross->rows; row < cross->rows + cross->row_count; row++) {
        for (size_t i = 0; i < cross->planner_count; i++) {
            const CrossCell *cell = &row->cells[i];
            const Interval rate = wilson_interval(cell->outcomes[OUTCOME_SUCCESS], cell->runs);
            Cell cells[COUNT_OF(cross_columns)] = {cell_text(row->name),
                                                   cell_text(cross->planners[i].shown),
                                                   cell_number((double)cell->runs)};
            size_t count = 3;
            for (Outcome outcome = 0; outcome < OUTCOME_OPEN; outcome++) {
                cells[count++] = cell_number((double)cell->outcomes[outcome]);
            }
            cells[count++] = cell_number((double)cell->comfortable);
            cells[count++] =
                cell_number((double)cell->outcomes[OUTCOME_SUCCESS] / (double)cell->runs);
            cells[count++] = cell_number(rate.low);
            cells[count++] = cell_number(rate.high);
            if (cell->runs > 0) {
                rows->add(rows, cells, count);
            }
        }
    }
}

static void cross_by_scene(const CrossTable *cross, Table *table)
{
    table_add(table, cell_text("scene"));
    for (size_t i = 0; i < cross->planner_count; i++) {
        table_add(table, cell_text(cross->planners[i].shown));
    }
    table_end_row(table);
    for (const CrossRow *row = cross->rows; row < cross->rows + cross->row_count; row++) {
        table_printf(table, "%s%s", row->name, row->text == NULL ? " family" : "");
        for (const CrossCell *cell = row->cells; cell < row->cells + cross->planner_count; cell++) {
            Outcome outcome = OUTCOME_SUCCESS;
            while (outcome < OUTCOME_OPEN && cell->outcomes[outcome] == 0) {
                outcome++;
            }
            if (cell->runs > 0 && row->text == NULL) {
                table_printf(table, "%.0f/%.0f", (double)cell->outcomes[OUTCOME_SUCCESS],
                             (double)cell->runs);
            } else {
                table_add(table, cell_text(cell->runs > 0 ? outcome_names[outcome] : ""));
            }
        }
        table_end_row(table);
    }
}

static void add_successes(Table *table, const CrossRow *first, const CrossRow *end, size_t planner)
{
    double runs = 0;
    double successes = 0;
    for (const CrossRow *row = first; row < end; row++) {
        runs += (double)row->cells[planner].runs;
        successes += (double)row->cells[planner].outcomes[OUTCOME_SUCCESS];
    }
    if (runs > 0) {
        table_printf(table, "%.0f/%.0f", successes, runs);
    } else {
        table_add(table, cell_text(""));
    }
}

/* Its width does not grow with the planners, so it fits a terminal. */
static void cross_by_planner(const CrossTable *cross, Table *table)
{
    const CrossRow *families = cross->rows + cross->builtin_count;
    const CrossRow *end = cross->rows + cross->row_count;
    table_add(table, cell_text("planner"));
    table_add(table, cell_text("built-in scenes"));
    for (const CrossRow *row = families; row < end; row++) {
        table_printf(table, "%s family", row->name);
    }
    table_end_row(table);
    for (size_t i = 0; i < cross->planner_count; i++) {
        table_add(table, cell_text(cross->planners[i].shown));
        add_successes(table, cross->rows, families, i);
        for (const CrossRow *row = families; row < end; row++) {
            add_successes(table, row, row + 1, i);
        }
        table_end_row(table);
    }
}

bool print_cross_table(const CrossTable *cross, TableFormat format, Arena *arena, FILE *out,
                       Error *error)
{
    Table table = {.arena = arena};
    if (format == FORMAT_TEXT) {
        cross_by_planner(cross, &table);
        print_prose(PROSE_HEADING, "Successes of each planner with its defaults, where it can run",
                    format, out);
    } else {
        cross_by_scene(cross, &table);
        print_prose(PROSE_HEADING, cross_title, format, out);
        print_prose(PROSE_PARAGRAPH, cross_explanation, format, out);
    }
    return table_print(&table, format, out, error);
}
