#include "report/page/counterpart_section.h"

#include "base/text.h"
#include "io/folder.h"
#include "report/page/counterpart_data.h"
#include "report/page/planner_figures.h"
#include "report/page/scene_figure.h"

static bool load_group(CounterpartSource *source, RunGroup *group)
{
    const Counterpart *counterpart = source->counterpart;
    RunData *runs = ARENA_NEW(source->arena, RunData, counterpart->run_count);
    if (runs == NULL) {
        return fail_memory(source->error);
    }
    for (size_t i = 0; i < counterpart->run_count; i++) {
        const char *folder = counterpart_run_folder(source, i);
        if (folder != NULL && !folder_has(folder, "run.json")) {
            return draw_fault(&source->fault, "the run %s has no run.json", counterpart->runs[i]);
        }
        if (folder == NULL || !run_data_load(folder, source->arena, &runs[i], source->error)) {
            return false;
        }
        runs[i].label = counterpart->labels[i];
        runs[i].colour = i;
    }
    *group = (RunGroup){runs, counterpart->run_count};
    return true;
}

/* A field is drawn from its column `potential`, so a `value` takes that column's place. */
static bool replace_potential(CounterpartSource *source, const char *value, DataTable *rows)
{
    int column = text_index(rows->names, "potential");
    if (value == NULL || column < 0) {
        return true;
    }
    rows->numbers[column] = column_formula(rows, value, source->arena, &source->fault);
    return rows->numbers[column] != NULL;
}

static void draw_details(Page *page, CounterpartSource *source, RunGroup group)
{
    static bool (*const drawers[])(const DetailSource *) = {[CHART_FIELD] = field_figure,
                                                            [CHART_SEARCH] = search_figure,
                                                            [CHART_CURVES] = curves_figure,
                                                            [CHART_DECISIONS] = decisions_figure};
    const SeriesSpec *series = source->counterpart->panels->series;
    for (size_t i = 0; i < group.count; i++) {
        DataTable rows;
        if (counterpart_rows(source, i, series, &rows) &&
            replace_potential(source, series->value, &rows) &&
            (rows.rows == 0 || !drawers[source->counterpart->chart](&(DetailSource){
                                   page, &group.runs[i], &rows, source->arena, source->error}))) {
            draw_fault(&source->fault, "%s of the run %s has nothing for this chart", series->file,
                       source->counterpart->runs[i]);
        }
    }
}

static void draw_counterpart(Page *page, CounterpartSource *source)
{
    const Counterpart *counterpart = source->counterpart;
    RunGroup group = {0};
    if (counterpart->chart == CHART_LINES) {
        const DrawnPanel *panels = counterpart_panels(source);
        if (panels != NULL) {
            FigureSet *figures = page_figure_set(page);
            page_figure(page,
                        panel_chart_plot(figures, panels, counterpart->panel_count, source->error),
                        "");
        }
    } else if (counterpart->chart == CHART_TABLE) {
        Table table = {.arena = source->arena};
        if (counterpart_table(source, &table)) {
            page_table(page, &table);
        }
    } else if (!load_group(source, &group)) {
        return;
    } else if (counterpart->chart == CHART_SCENE) {
        scene_figures(page, group, source->error);
    } else if (counterpart->chart == CHART_SNAPSHOTS) {
        snapshots_at(page, group, counterpart->times, counterpart->time_count, source->error);
    } else {
        draw_details(page, source, group);
    }
}

static void add_missing(Table *missing, const char *paper, const Counterpart *counterpart,
                        const char *why)
{
    if (missing->count == 0) {
        table_header(missing, (const char *const[]){"paper", "number", "shows", "why", NULL});
    }
    const Cell cells[] = {cell_text(paper), cell_text(counterpart->number),
                          cell_text(counterpart->caption), cell_text(why)};
    table_row(missing, cells, COUNT_OF(cells));
}

static void show_counterpart(Page *page, const char *runs, const char *paper,
                             const Counterpart *counterpart, Table *missing, Error *error)
{
    Arena arena = {0};
    CounterpartSource source = {
        .counterpart = counterpart, .folder = runs, .arena = &arena, .error = error};
    const char *name = arena_printf(&arena, "%s, %s", paper, counterpart->number);
    const char *caption =
        arena_printf(&arena, "%s%s%s", counterpart->caption,
                     counterpart->finding[0] != '\0' ? " " : "", counterpart->finding);
    if ((name != NULL && caption != NULL) || fail_memory(error)) {
        page_name_figures(page, name, caption);
        draw_counterpart(page, &source);
        page_name_figures(page, NULL, NULL);
    }
    if (source.fault.text[0] != '\0') {
        add_missing(missing, paper, counterpart, source.fault.text);
    }
    arena_free(&arena);
}

bool counterparts_section(Page *page, const char *folder, const cJSON *record, const char *paper,
                          Table *missing, Error *error)
{
    const char *inner = NULL;
    const cJSON *list = counterparts_recorded(record, paper, &inner);
    if (list == NULL) {
        return false;
    }
    Arena arena = {0};
    const char *path = arena_printf(&arena, "%s/reproduce.json", folder);
    const char *runs = arena_printf(&arena, "%s/%s", folder, inner);
    const Reader reader = {.source = path, .arena = &arena, .error = error};
    size_t count = 0, drawn = 0;
    const Counterpart *all = (path != NULL && runs != NULL) || fail_memory(error)
                                 ? counterparts_read(&reader, list, NULL, &count)
                                 : NULL;
    for (size_t i = 0; all != NULL && i < count && error->count == 0; i++) {
        if (all[i].missing != NULL) {
            add_missing(missing, paper, &all[i], all[i].missing);
            continue;
        }
        if (drawn++ == 0) {
            page_heading(page, 2, "The paper's figures and tables, from these runs");
        }
        show_counterpart(page, runs, paper, &all[i], missing, error);
    }
    arena_free(&arena);
    return drawn > 0;
}

void missing_counterparts_section(Page *page, const Table *missing)
{
    if (missing->count > 0) {
        page_heading(page, 1, "Figures and tables without a counterpart");
        page_table(page, missing);
    }
}
