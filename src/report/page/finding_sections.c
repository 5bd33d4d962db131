/* The reports of falsify and tune. */
#include <ctype.h>

#include "io/csv_reader.h"
#include "io/output.h"
#include "report/page/course_figure.h"
#include "report/page/sections.h"
#include "report/search_table.h"

enum {
    MOST_ROWS = 500,
    MOST_REPLAYS = 8
};

/* The conclusion, which is the last, comes first. */
static void sentences(Page *page, const cJSON *record)
{
    const cJSON *list = json_member(record, "sentences");
    const int count = cJSON_GetArraySize(list);
    for (int i = 0; i < count; i++) {
        const char *text = cJSON_GetStringValue(cJSON_GetArrayItem(list, (i + count - 1) % count));
        if (text != NULL && text[0] != '\0') {
            page_paragraph(page, "%c%s%s", i == 0 ? toupper((unsigned char)text[0]) : text[0],
                           text + 1, text_ends_with(text, "?") ? "" : ".");
        }
    }
}

static CsvFile *open_table(const char *folder, const char *name, const char *column, Arena *arena,
                           Error *error)
{
    const char *path = arena_printf(arena, "%s/%s", folder, name);
    return path != NULL || fail_memory(error)
               ? csv_open(path, (const char *const[]){column, NULL}, arena, error)
               : NULL;
}

/* The columns before `end`, or all if there is none of that name. The first `texts` are no numbers.
 */
static void show_file(Page *page, CsvFile *file, int texts, const char *end, Arena *arena,
                      Error *error)
{
    const int width = csv_column(file, end) != NO_COLUMN ? csv_column(file, end) : csv_width(file);
    Table table = {.arena = arena};
    for (int i = 0; i < width; i++) {
        table_add(&table, cell_text(csv_name(file, i)));
    }
    table_end_row(&table);
    for (size_t row = 0; row < MOST_ROWS && csv_next(file, error); row++) {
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

/* Adds the run whose number is in a column of the row, if there is one. */
static size_t take_run(const CsvFile *file, const char *column, const char *label, KeptRun *kept)
{
    double run = 0;
    bool is_there =
        number_parse(csv_text(file, csv_column(file, column)), &run) && run >= 0 && run <= MAX_RUNS;
    *kept = (KeptRun){is_there ? (uint64_t)run : 0, label};
    return is_there;
}

static void replay_findings(Page *page, const char *folder, bool failures, size_t *shown,
                            Arena *arena, Error *error)
{
    CsvFile *file = open_table(folder, FINDINGS_FILE, "kept_run", arena, error);
    while (file != NULL && error->count == 0 && *shown < MOST_REPLAYS && csv_next(file, error)) {
        const char *stack = arena_text(arena, csv_text(file, csv_column(file, "stack")));
        KeptRun kept[2];
        if (text_same(csv_text(file, csv_column(file, "fails")), "1") != failures ||
            stack == NULL || take_run(file, "kept_run", stack, &kept[0]) == 0) {
            continue;
        }
        char title[256] = "";
        text_append(title, sizeof title, "%s: %s",
                    failures ? csv_text(file, csv_column(file, "name")) : "The closest run",
                    csv_text(file, csv_column(file, "scenario")));
        kept_runs_section(page, folder, title, kept,
                          1 + take_run(file, "baseline_run", "the baseline", &kept[1]), error);
        ++*shown;
    }
}

void falsify_sections(Page *page, const char *folder, const cJSON *record, Arena *arena,
                      Error *error)
{
    char path[PATH_MAX];
    CsvFile *file = open_table(folder, FINDINGS_FILE, "kept_run", arena, error);
    if (file == NULL || !path_join(path, folder, RESULTS_FILE, error)) {
        return;
    }
    page_heading(page, 1, "Findings");
    sentences(page, record);
    show_file(page, file, 3, "fails", arena, error);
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

static const char *text_of(const cJSON *object, const char *key)
{
    const char *text = cJSON_GetStringValue(json_member(object, key));
    return text != NULL ? text : "";
}

static void best_values(Page *page, const cJSON *record, Arena *arena)
{
    static const char *const names[] = {"key", "default", "tuned", "note", NULL};
    Table table = {.arena = arena};
    table_header(&table, names);
    const cJSON *key = NULL;
    cJSON_ArrayForEach (key, json_member(record, "keys")) {
        for (const char *const *name = names; *name != NULL; name++) {
            table_add(&table, cell_text(text_of(key, *name)));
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
    CsvFile *file = open_table(folder, TUNING_FILE, "part", arena, error);
    if (file == NULL || !path_join(path, folder, SETTINGS_FILE, error)) {
        return;
    }
    page_heading(page, 1, "Result");
    sentences(page, record);
    best_values(page, record, arena);
    show_file(page, file, 3, "(none)", arena, error);
    page_paragraph(page, "Means are in SI, over the pairs of runs in which both have a value. The "
                         "tuning rows flatter the tuned setting, which was chosen by them.");
    page_heading(page, 1, "Course");
    course_figure(
        page, path, (const char *const[]){text_of(record, "metric"), "requirements_met", NULL},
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
                    text_of(replay, "scenario"));
        kept_runs_section(page, folder, title,
                          (KeptRun[]){kept_of(replay, "default"), kept_of(replay, "tuned")}, 2,
                          error);
    }
}
