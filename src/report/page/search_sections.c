#include "report/page/sections.h"
#include "sweep/engine.h"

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
    const char *command =
        cJSON_GetStringValue(cJSON_GetArrayItem(json_member(record, "command"), 0));
    if (command != NULL && text_same(command, "falsify")) {
        falsify_sections(page, folder, record, arena, error);
    } else if (command != NULL && text_same(command, "tune")) {
        tune_sections(page, folder, record, arena, error);
    } else {
        sweep_sections(page, folder, NULL, arena, error);
    }
}
