/* The report of limit. */
#include <string.h>

#include "report/limit_table.h"
#include "report/page/limit_figure.h"
#include "report/page/search_sections.h"
#include "report/wording.h"

enum {
    MOST_FIGURES = 12, /* one for each scenario */
    MOST_LIMIT_REPLAYS = 6
};

/* A key as it was typed. */
typedef struct {
    const char *symbol;
    double in_si;
} TypedUnit;

typedef struct {
    CsvFile *file;
    TypedUnit unit, level_unit;
    int first_varied, varied_end; /* columns */
    Arena *arena;
} LimitsFile;

static TypedUnit typed_unit(const cJSON *record, const char *key)
{
    TypedUnit typed = {json_text(json_member(record, key)), 1};
    return unit_find(typed.symbol, &(Unit){0}, &typed.in_si) ? typed : (TypedUnit){"", 1};
}

static LimitsFile open_limits(const char *folder, const cJSON *record, Arena *arena, Error *error)
{
    LimitsFile limits = {open_search_table(folder, LIMITS_FILE, "fails_at", arena, error),
                         typed_unit(record, "unit"), typed_unit(record, "varied_unit"),
                         .arena = arena};
    if (limits.file != NULL) {
        limits.first_varied = csv_column(limits.file, "fails_at") + 1;
        limits.varied_end = csv_column(limits.file, "holds");
    }
    return limits;
}

static const char *cell_named(const LimitsFile *limits, const char *name)
{
    return csv_text(limits->file, csv_column(limits->file, name));
}

static double typed_value(const char *text, TypedUnit unit)
{
    double value = NAN;
    return number_parse(text, &value) ? value / unit.in_si : NAN;
}

/* With all its digits, since the two sides of a crossing differ only in the fifth. */
static Wording typed_text(const char *text, TypedUnit unit)
{
    const double value = typed_value(text, unit);
    Wording typed = {""};
    if (!isnan(value)) {
        text_append(typed.text, sizeof typed.text, "%.7g%s%s", value,
                    unit.symbol[0] != '\0' ? " " : "", unit.symbol);
    }
    return typed;
}

static void show_limits(Page *page, const LimitsFile *limits, Error *error)
{
    CsvFile *file = limits->file;
    const int width = csv_column(file, "failure") + 1;
    Table table = {.arena = limits->arena};
    for (int i = 0; i < width; i++) {
        table_add(&table, cell_text(csv_name(file, i)));
    }
    table_end_row(&table);
    for (size_t row = 0; row < MOST_SEARCH_ROWS && csv_next(file, error); row++) {
        for (int i = 0; i < width; i++) {
            const bool is_side =
                i == csv_column(file, "passes_at") || i == csv_column(file, "fails_at");
            const Wording typed =
                typed_text(csv_text(file, i), is_side ? limits->unit : limits->level_unit);
            const bool is_typed =
                (is_side || (i == limits->first_varied && i < limits->varied_end)) &&
                typed.text[0] != '\0';
            table_add(&table, is_typed ? cell_digits(typed.text) : cell_text(csv_text(file, i)));
        }
        table_end_row(&table);
    }
    page_table(page, &table);
}

/* The row's stack, with the varied values from the column `first` on. */
static const char *stack_with_values(const LimitsFile *limits, int first)
{
    char name[256] = "";
    text_append(name, sizeof name, "%s", cell_named(limits, "stack"));
    for (int i = first; i < limits->varied_end; i++) {
        text_append(name, sizeof name, ", %s=%s", csv_name(limits->file, i),
                    csv_text(limits->file, i));
    }
    return arena_text(limits->arena, name);
}

static bool read_limit_row(const LimitsFile *limits, LimitRow *row)
{
    const bool varies = limits->first_varied < limits->varied_end;
    *row = (LimitRow){
        .scenario = arena_text(limits->arena, cell_named(limits, "scenario")),
        .series = stack_with_values(limits, limits->first_varied + 1),
        .level =
            arena_text(limits->arena, varies ? csv_text(limits->file, limits->first_varied) : ""),
        .passes_at = typed_value(cell_named(limits, "passes_at"), limits->unit),
        .fails_at = typed_value(cell_named(limits, "fails_at"), limits->unit),
        .tried = {typed_value(cell_named(limits, "tried_from"), limits->unit),
                  typed_value(cell_named(limits, "tried_to"), limits->unit)},
    };
    row->level_value = row->level != NULL ? typed_value(row->level, limits->level_unit) : NAN;
    return row->scenario != NULL && row->series != NULL && row->level != NULL;
}

static const char *key_with_unit(const char *key, TypedUnit unit, Arena *arena)
{
    return arena_printf(arena, unit.symbol[0] != '\0' ? "%s (%s)" : "%s%s", key, unit.symbol);
}

static bool read_chart(const LimitsFile *limits, LimitChart *chart, Error *error)
{
    LimitRow *rows = NULL;
    for (size_t room = 0; csv_next(limits->file, error); chart->count++) {
        if (chart->count == 0) {
            chart->key_label =
                key_with_unit(cell_named(limits, "key"), limits->unit, limits->arena);
            chart->level_label = key_with_unit(
                csv_name(limits->file, limits->varied_end < 0 ? 0 : limits->first_varied),
                limits->level_unit, limits->arena);
        }
        chart->rows = rows = arena_grow(limits->arena, rows, chart->count, &room, sizeof *rows);
        if (rows == NULL || chart->key_label == NULL || chart->level_label == NULL ||
            !read_limit_row(limits, &rows[chart->count])) {
            return fail_memory(error);
        }
    }
    return error->count == 0;
}

static void draw_limits(Page *page, const LimitsFile *limits, const cJSON *record, Error *error)
{
    LimitChart all = {.range = {cJSON_GetNumberValue(json_member(record, "low")),
                                cJSON_GetNumberValue(json_member(record, "high"))}};
    if (!(all.range.low < all.range.high) || !read_chart(limits, &all, error)) {
        return;
    }
    for (size_t first = 0, drawn = 0; first < all.count && drawn < MOST_FIGURES; drawn++) {
        LimitChart chart = all;
        chart.rows = &all.rows[first];
        for (chart.count = 0;
             first < all.count && strcmp(all.rows[first].scenario, chart.rows->scenario) == 0;
             first++) {
            chart.count++;
        }
        page_heading(page, 2, chart.rows->scenario);
        limit_figure(page, &chart, error);
    }
}

static size_t take_side(const LimitsFile *limits, const char *run, const char *value,
                        const char *words, KeptRun *kept)
{
    const char *label = arena_printf(limits->arena, "%s at %s", words,
                                     typed_text(cell_named(limits, value), limits->unit).text);
    return take_kept_run(limits->file, run, label != NULL ? label : words, kept);
}

static void replay_limits(Page *page, const char *folder, const LimitsFile *limits, Error *error)
{
    for (size_t shown = 0;
         shown < MOST_LIMIT_REPLAYS && error->count == 0 && csv_next(limits->file, error);) {
        KeptRun kept[2];
        size_t count = take_side(limits, "passing_run", "passes_at", "passes", &kept[0]);
        count += take_side(limits, "failing_run", "fails_at", "fails", &kept[count]);
        const char *stack = count > 0 ? stack_with_values(limits, limits->first_varied) : NULL;
        if (stack != NULL) {
            char title[400] = "";
            text_append(title, sizeof title, "%s: %s", cell_named(limits, "scenario"), stack);
            if (shown++ == 0) {
                page_heading(page, 1, "Replays");
            }
            kept_runs_section(page, folder, title, kept, count, error);
        }
    }
}

void limit_sections(Page *page, const char *folder, const cJSON *record, Arena *arena, Error *error)
{
    LimitsFile limits = open_limits(folder, record, arena, error);
    if (limits.file == NULL) {
        return;
    }
    page_heading(page, 1, "Limits");
    search_sentences(page, record);
    show_limits(page, &limits, error);
    page_paragraph(page, "A value without a unit is in SI.");
    if (figure_set_has_gnuplot(page_figure_set(page))) {
        page_heading(page, 1, "Figures");
    }
    if ((limits = open_limits(folder, record, arena, error)).file != NULL) {
        draw_limits(page, &limits, record, error);
    }
    if ((limits = open_limits(folder, record, arena, error)).file != NULL) {
        replay_limits(page, folder, &limits, error);
    }
}
