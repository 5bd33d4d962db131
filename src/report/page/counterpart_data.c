#include "report/page/counterpart_data.h"

#include <string.h>

const char *counterpart_run_folder(CounterpartSource *source, size_t run)
{
    const char *folder =
        arena_printf(source->arena, "%s/%s", source->folder, source->counterpart->runs[run]);
    return folder != NULL || fail_memory(source->error) ? folder : NULL;
}

static const DataTable *run_file(CounterpartSource *source, size_t run, const char *file)
{
    DataTable *table = &source->last_read[run].table;
    if (source->last_read[run].file == NULL || strcmp(source->last_read[run].file, file) != 0) {
        const char *folder = counterpart_run_folder(source, run);
        if (folder == NULL || !data_table_load(folder, file, source->arena, table, source->error)) {
            return NULL;
        }
        source->last_read[run].file = file;
    }
    if (table->rows == 0) {
        draw_fault(&source->fault, "the run %s has no %s, or an empty one",
                   source->counterpart->runs[run], file);
        return NULL;
    }
    return table;
}

bool counterpart_rows(CounterpartSource *source, size_t run, const SeriesSpec *series,
                      DataTable *rows)
{
    const DataTable *table = run_file(source, run, series->file);
    return table != NULL &&
           data_table_where(table, series->where, source->arena, rows, &source->fault);
}

static const char *const *text_column(CounterpartSource *source, const DataTable *rows,
                                      const char *column)
{
    const char *const *texts = data_table_texts(rows, column);
    if (texts == NULL) {
        draw_fault(&source->fault, "no column of text is called '%s'", column);
    }
    return texts;
}

/* The place of each row's word on the panel's axis. */
static double *word_levels(CounterpartSource *source, const DataTable *rows, const char *column,
                           DrawnPanel *panel)
{
    const char *const *words = text_column(source, rows, column);
    double *levels = words != NULL ? ARENA_NEW(source->arena, double, rows->rows) : NULL;
    for (size_t row = 0; levels != NULL && row < rows->rows; row++) {
        size_t level = 0;
        while (level < panel->word_count && strcmp(panel->words[level], words[row]) != 0) {
            level++;
        }
        if (level == MAX_AXIS_WORDS) {
            draw_fault(&source->fault, "'%s' has more than %d words", column, MAX_AXIS_WORDS);
            return NULL;
        }
        panel->words[level] = words[row];
        panel->word_count += level == panel->word_count;
        levels[row] = (double)level;
    }
    return levels;
}

/* The parts that are not empty, between commas. */
static const char *joined(CounterpartSource *source, const char *first, const char *second)
{
    const char *text = arena_printf(source->arena, "%s%s%s", first,
                                    first[0] != '\0' && second[0] != '\0' ? ", " : "", second);
    return text != NULL || fail_memory(source->error) ? text : "";
}

/* A colour tells the runs apart where there are several, and otherwise the series. Cells have
 * shades of their own. */
static DrawnSeries styled(const CounterpartSource *source, const PanelSpec *spec, size_t run,
                          size_t index, const DrawnPanel *panel)
{
    DrawnSeries series = {.style = spec->series[index].style};
    size_t cells = 0;
    for (size_t i = 0; i < panel->series_count; i++) {
        cells += panel->series[i].style == SERIES_CELLS;
    }
    if (series.style == SERIES_CELLS) {
        series.dashes = cells;
    } else if (source->counterpart->run_count > 1) {
        series.colour = run;
        series.dashes = run;
        for (size_t i = 0, lines = 0; i < spec->series_count; i++) {
            lines += spec->series[i].style == SERIES_LINE;
            series.dashes = lines > 1 ? index : series.dashes;
        }
    } else {
        series.colour = series.dashes = panel->series_count - cells;
    }
    return series;
}

/* Series with one title share an entry of the legend, and so a look. */
static void match_namesake(const DrawnPanel *panel, DrawnSeries *series)
{
    for (size_t i = 0; series->title[0] != '\0' && i < panel->series_count; i++) {
        if (strcmp(panel->series[i].title, series->title) == 0) {
            series->colour = panel->series[i].colour;
            series->dashes = panel->series[i].dashes;
        }
    }
}

/* One table's rows, as x and y in SI units. */
typedef struct {
    const double *x, *y;
    const char *const *groups; /* NULL if all rows are one series */
    size_t count;
} SeriesRows;

static bool in_group(const SeriesRows *rows, size_t row, size_t first)
{
    return rows->groups == NULL || strcmp(rows->groups[row], rows->groups[first]) == 0;
}

static bool starts_group(const SeriesRows *rows, size_t row)
{
    size_t first = 0;
    while (!in_group(rows, row, first)) {
        first++;
    }
    return first == row;
}

/* Where x turns back, the file has gone on to another curve, unless the panel is a map. */
static bool take_points(const SeriesRows *rows, size_t first, const PanelSpec *spec, Arena *arena,
                        DrawnSeries *series)
{
    Vec2 *points = ARENA_NEW(arena, Vec2, 2 * rows->count);
    for (size_t row = first; points != NULL && row < rows->count; row++) {
        if (!in_group(rows, row, first)) {
            continue;
        }
        Vec2 point = {rows->x[row] / spec->x.unit_in_si, rows->y[row] / spec->y.unit_in_si};
        if (series->count > 0 && !spec->to_scale && point.x < points[series->count - 1].x) {
            points[series->count++] = (Vec2){NAN, NAN};
        }
        points[series->count++] = point;
    }
    series->points = points;
    return points != NULL;
}

static bool add_series(CounterpartSource *source, const PanelSpec *spec, size_t run, size_t index,
                       DrawnPanel *panel)
{
    const SeriesSpec *wanted = &spec->series[index];
    DataTable table;
    if (!counterpart_rows(source, run, wanted, &table)) {
        return false;
    }
    const SeriesRows rows = {
        column_formula(&table, wanted->x, source->arena, &source->fault),
        wanted->words != NULL
            ? word_levels(source, &table, wanted->words, panel)
            : column_formula(&table, wanted->value, source->arena, &source->fault),
        wanted->by != NULL ? text_column(source, &table, wanted->by) : NULL, table.rows};
    if (rows.x == NULL || rows.y == NULL || (wanted->by != NULL && rows.groups == NULL)) {
        return false;
    }
    const Counterpart *counterpart = source->counterpart;
    bool names_run = counterpart->run_count > 1 && wanted->style != SERIES_CELLS;
    const char *title = joined(source, names_run ? counterpart->labels[run] : "", wanted->label);
    for (size_t row = 0; row < rows.count; row++) {
        if (!starts_group(&rows, row)) {
            continue;
        }
        if (panel->series_count == MAX_DRAWN_SERIES) {
            return draw_fault(&source->fault, "a panel has more than %d series", MAX_DRAWN_SERIES);
        }
        DrawnSeries series = styled(source, spec, run, index, panel);
        series.title = rows.groups != NULL ? joined(source, title, rows.groups[row]) : title;
        match_namesake(panel, &series);
        if (!take_points(&rows, row, spec, source->arena, &series)) {
            return fail_memory(source->error);
        }
        panel->series[panel->series_count++] = series;
    }
    return true;
}

static const char *axis_text(CounterpartSource *source, const AxisSpec *axis)
{
    const char *text = axis->unit[0] == '\0'
                           ? axis->label
                           : arena_printf(source->arena, "%s (%s)", axis->label, axis->unit);
    return text != NULL || fail_memory(source->error) ? text : "";
}

static bool has_point(const DrawnPanel *panel)
{
    for (const DrawnSeries *one = panel->series; one < panel->series + panel->series_count; one++) {
        for (size_t i = 0; i < one->count; i++) {
            if (isfinite(one->points[i].x + one->points[i].y)) {
                return true;
            }
        }
    }
    return false;
}

static bool fill_panel(CounterpartSource *source, const PanelSpec *spec, DrawnPanel *panel)
{
    panel->title = axis_text(source, &spec->y);
    panel->x_label = axis_text(source, &spec->x);
    panel->to_scale = spec->to_scale;
    for (size_t i = 0; i < spec->series_count; i++) {
        /* Cells are the ground, which the runs share. */
        size_t runs = spec->series[i].style == SERIES_CELLS ? 1 : source->counterpart->run_count;
        for (size_t run = 0; run < runs; run++) {
            if (!add_series(source, spec, run, i, panel)) {
                return false;
            }
        }
    }
    return has_point(panel) || draw_fault(&source->fault, "'%s' has no value", spec->y.label);
}

DrawnPanel *counterpart_panels(CounterpartSource *source)
{
    const Counterpart *counterpart = source->counterpart;
    DrawnPanel *panels = ARENA_NEW(source->arena, DrawnPanel, counterpart->panel_count);
    bool filled = panels != NULL || fail_memory(source->error);
    for (size_t i = 0; filled && i < counterpart->panel_count; i++) {
        filled = fill_panel(source, &counterpart->panels[i], &panels[i]);
    }
    return filled ? panels : NULL;
}

static bool mean_value(CounterpartSource *source, size_t run, const SeriesSpec *series,
                       double *mean)
{
    DataTable rows;
    if (!counterpart_rows(source, run, series, &rows)) {
        return false;
    }
    const double *values = column_formula(&rows, series->value != NULL ? series->value : "",
                                          source->arena, &source->fault);
    *mean = rows.rows > 0 ? 0 : NAN;
    for (size_t row = 0; values != NULL && row < rows.rows; row++) {
        *mean += values[row] / (double)rows.rows;
    }
    return values != NULL;
}

bool counterpart_table(CounterpartSource *source, Table *table)
{
    const Counterpart *counterpart = source->counterpart;
    table_add(table, cell_text("quantity"));
    for (size_t run = 0; run < counterpart->run_count; run++) {
        table_add(table, cell_text(counterpart->labels[run]));
        table_add(table, cell_text("paper"));
    }
    table_end_row(table);
    for (size_t i = 0; i < counterpart->panel_count; i++) {
        const PanelSpec *row = &counterpart->panels[i];
        table_add(table, cell_text(axis_text(source, &row->y)));
        for (size_t run = 0; run < counterpart->run_count; run++) {
            double mean = NAN;
            if (!mean_value(source, run, row->series, &mean)) {
                return false;
            }
            table_add(table, cell_number(mean / row->y.unit_in_si));
            table_add(table, cell_number(row->published[run]));
        }
        table_end_row(table);
    }
    return true;
}
