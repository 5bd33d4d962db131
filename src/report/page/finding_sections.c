/* The reports of falsify and tune. */
#include "io/output.h"
#include "report/page/course_figure.h"
#include "report/page/search_sections.h"
#include "report/search_table.h"

enum {
    MOST_REPLAYS = 8
};

static void replay_findings(Page *page, const char *folder, bool failures, size_t *shown,
                            Arena *arena, Error *error)
{
    CsvFile *file = open_search_table(folder, FINDINGS_FILE, "kept_run", arena, error);
    while (file != NULL && error->count == 0 && *shown < MOST_REPLAYS && csv_next(file, error)) {
        const char *stack = arena_text(arena, csv_text(file, csv_column(file, "stack")));
        KeptRun kept[2];
        if (text_same(csv_text(file, csv_column(file, "fails")), "1") != failures ||
            stack == NULL || take_kept_run(file, "kept_run", stack, &kept[0]) == 0) {
            continue;
        }
        char title[256] = "";
        text_append(title, sizeof title, "%s: %s",
                    failures ? csv_text(file, csv_column(file, "name")) : "The closest run",
                    csv_text(file, csv_column(file, "scenario")));
        kept_runs_section(page, folder, title, kept,
                          1 + take_kept_run(file, "baseline_run", "the baseline", &kept[1]), error);
        ++*shown;
    }
}

void falsify_sections(Page *page, const char *folder, const cJSON *record, Arena *arena,
                      Error *error)
{
    char path[PATH_MAX];
    CsvFile *file = open_search_table(folder, FINDINGS_FILE, "kept_run", arena, error);
    if (file == NULL || !path_join(path, folder, RESULTS_FILE, error)) {
        return;
    }
    page_heading(page, 1, "Findings");
    search_sentences(page, record);
    show_search_table(page, file, 3, "reason", arena, error);
    page_paragraph(page, "Values are in SI. A failure is shown after simplifying; 'veer run' "
                         "repeats it from its file in counterexamples.");
    page_heading(page, 1, "Course");
    course_figure(
        page, path, (const char *const[]){"margin", "min_clearance", NULL},
        "The margin, the clearance and the keys of each run, in SI. A long search is thinned.",
        error);
    page_heading(page, 1, "Replays");
    size_t shown = 0;
    replay_findings(page, folder, true, &shown, arena, error);
    replay_findings(page, folder, false, &shown, arena, error);
}

static void best_values(Page *page, const cJSON *record, Arena *arena)
{
    static const char *const names[] = {"key", "default", "tuned", "note", NULL};
    Table table = {.arena = arena};
    table_header(&table, names);
    const cJSON *key = NULL;
    cJSON_ArrayForEach (key, json_member(record, "keys")) {
        for (const char *const *name = names; *name != NULL; name++) {
            table_add(&table, cell_text(json_text(json_member(key, *name))));
        }
        table_end_row(&table);
    }
    page_table(page, &table);
}

static KeptRun kept_of(const cJSON *replay, const char *label)
{
    const double run = cJSON_GetNumberValue(json_member(replay, label));
    return (KeptRun){(uint64_t)clamp(given_or(run, 0), 0, MAX_RUNS), label};
}

void tune_sections(Page *page, const char *folder, const cJSON *record, Arena *arena, Error *error)
{
    char path[PATH_MAX];
    CsvFile *file = open_search_table(folder, TUNING_FILE, "part", arena, error);
    if (file == NULL || !path_join(path, folder, SETTINGS_FILE, error)) {
        return;
    }
    page_heading(page, 1, "Result");
    search_sentences(page, record);
    best_values(page, record, arena);
    show_search_table(page, file, 3, "(none)", arena, error);
    page_paragraph(page, "Means are in SI, over the pairs of runs in which both have a value. The "
                         "tuning rows flatter the tuned setting, which was chosen by them.");
    page_heading(page, 1, "Course");
    course_figure(
        page, path,
        (const char *const[]){json_text(json_member(record, "metric")), "requirements_met", NULL},
        "Each setting that was tried, with its means over the runs that it got, in SI.", error);
    page_heading(page, 1, "Replays");
    const cJSON *replays = json_member(record, "replays");
    const int count = cJSON_GetArraySize(replays);
    for (int i = 0; i < count && i < 2 && error->count == 0; i++) {
        const cJSON *replay = cJSON_GetArrayItem(replays, i);
        char title[256] = "";
        text_append(title, sizeof title, "%s%s",
                    count == 1 ? ""
                    : i == 0   ? "Most gained: "
                               : "Least gained: ",
                    json_text(json_member(replay, "scenario")));
        kept_runs_section(page, folder, title,
                          (KeptRun[]){kept_of(replay, "default"), kept_of(replay, "tuned")}, 2,
                          error);
    }
}
