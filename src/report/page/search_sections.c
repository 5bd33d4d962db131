#include "report/page/search_sections.h"

#include <ctype.h>
#include <string.h>

#include "sweep/engine.h"

void search_sentences(Page *page, const cJSON *record)
{
    const cJSON *list = json_member(record, "sentences");
    const int count = cJSON_GetArraySize(list);
    for (int i = 0; i < count; i++) {
        const char *text = json_text(cJSON_GetArrayItem(list, (i + count - 1) % count));
        if (text[0] != '\0') {
            bool is_name = text[strcspn(text, " -")] == '-'; /* of a failure */
            page_paragraph(page, "%c%s%s", !is_name ? toupper((unsigned char)text[0]) : text[0],
                           text + 1, text_ends_with(text, "?") ? "" : ".");
        }
    }
}

CsvFile *open_search_table(const char *folder, const char *name, const char *column, Arena *arena,
                           Error *error)
{
    const char *path = arena_printf(arena, "%s/%s", folder, name);
    return path != NULL || fail_memory(error)
               ? csv_open(path, (const char *const[]){column, NULL}, arena, error)
               : NULL;
}

void show_search_table(Page *page, CsvFile *file, int texts, const char *end, Arena *arena,
                       Error *error)
{
    const int width = csv_column(file, end) != NO_COLUMN ? csv_column(file, end) : csv_width(file);
    Table table = {.arena = arena};
    for (int i = 0; i < width; i++) {
        table_add(&table, cell_text(csv_name(file, i)));
    }
    table_end_row(&table);
    for (size_t row = 0; row < MOST_SEARCH_ROWS && csv_next(file, error); row++) {
        for (int i = 0; i < width; i++) {
            double value = NAN;
            const char *text = csv_text(file, i);
            table_add(&table, i >= texts && (text[0] == '\0' || number_parse(text, &value))
                                  ? cell_number(value)
                                  : cell_text(text));
        }
        table_end_row(&table);
    }
    page_table(page, &table);
}

size_t take_kept_run(const CsvFile *file, const char *column, const char *label, KeptRun *kept)
{
    double run = 0;
    bool is_there =
        number_parse(csv_text(file, csv_column(file, column)), &run) && run >= 0 && run <= MAX_RUNS;
    *kept = (KeptRun){is_there ? (uint64_t)run : 0, label};
    return is_there;
}

void kept_runs_section(Page *page, const char *folder, const char *title, const KeptRun *kept,
                       size_t count, Error *error)
{
    Arena arena = {0};
    RunData *runs = ARENA_NEW(&arena, RunData, count);
    bool loaded = runs != NULL || fail_memory(error);
    for (size_t i = 0; loaded && i < count; i++) {
        char *path = ARENA_NEW(&arena, char, PATH_MAX);
        loaded = (path != NULL || fail_memory(error)) &&
                 kept_run_path(path, folder, kept[i].run, error) &&
                 run_data_load(path, &arena, &runs[i], error);
        runs[i].label = kept[i].label;
        runs[i].colour = page_colour(page, kept[i].label);
    }
    if (loaded) {
        page_heading(page, 2, title);
        scene_section(page, (RunGroup){runs, count}, FIGURES_MAIN, &arena, error);
    }
    arena_free(&arena);
}

void search_sections(Page *page, const char *folder, const cJSON *record, Arena *arena,
                     Error *error)
{
    const char *command = json_text(cJSON_GetArrayItem(json_member(record, "command"), 0));
    if (text_same(command, "falsify")) {
        falsify_sections(page, folder, record, arena, error);
    } else if (text_same(command, "tune")) {
        tune_sections(page, folder, record, arena, error);
    } else if (text_same(command, "limit")) {
        limit_sections(page, folder, record, arena, error);
    } else {
        sweep_sections(page, folder, NULL, arena, error);
    }
}
