#include "report/page/sections.h"
#include "report/run_table.h"

static RunLabels labels_of(const RunData *run)
{
    RunLabels labels = {run->scenario.name, run->config, {NULL}, run->seed};
    for (Role role = 0; role < ROLE_COUNT; role++) {
        labels.parts[role] = run->parts[role];
    }
    return labels;
}

/* A comparison of one scene, less the column that would repeat its name on every line. */
void scene_table(Page *page, RunGroup group, size_t baseline, Arena *arena, Error *error)
{
    const char **names = ARENA_NEW(arena, const char *, group.count);
    RunLabels *labels = ARENA_NEW(arena, RunLabels, group.count);
    RunResult *results = ARENA_NEW(arena, RunResult, group.count);
    if (names == NULL || labels == NULL || results == NULL) {
        fail_memory(error);
        return;
    }
    for (size_t i = 0; i < group.count; i++) {
        names[i] = group.runs[i].label;
        labels[i] = labels_of(&group.runs[i]);
        results[i] = group.runs[i].result;
    }
    Table full = {.arena = arena};
    comparison_table(&full, FORMAT_TEXT,
                     &(SideBySide){1, group.count, names, baseline, labels, results, NULL});
    Table table = {.arena = arena, .broken = full.broken, .label_columns = full.label_columns - 1};
    for (size_t i = 0; !full.broken && i < full.count; i += full.width) {
        table_row(&table, &full.cells[i + 1], full.width - 1);
    }
    page_table(page, &table);
    for (size_t i = 0; i < group.count; i++) {
        if (results[i].reason[0] != '\0') {
            page_paragraph(page, "%s: %s.", names[i], results[i].reason);
        }
    }
}

void scene_section(Page *page, RunGroup group, FigureChoice choice, Arena *arena, Error *error)
{
    if (group.count > 0) {
        scene_table(page, group, group.count, arena, error);
        page_replay(page, group);
        run_figures(page, group, choice, arena, error);
    }
}
