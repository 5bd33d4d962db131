#include "report/page/report.h"

#include <string.h>

#include "io/folder.h"
#include "io/input.h"
#include "io/ownership.h"
#include "report/page/sections.h"
#include "report/plan_time_table.h"
#include "report/run_table.h"
#include "report/solution_table.h"
#include "sweep/engine.h"
#include "sweep/out_folder.h"
#include "sweep/sweep_json.h"

/* A comparison of more runs than this would make a page of tens of megabytes. */
enum {
    MOST_RUNS_SHOWN = 100,
    MOST_SCENES_IN_FULL = 3
};

/* Each kind of folder completes `setup`, opens the page and fills it. NULL on failure. */
typedef Page *PageBuilder(PageSetup setup, Arena *arena, Error *error);

static void describe_scene(Page *page, const Scenario *scenario)
{
    if (scenario->description != NULL && scenario->description[0] != '\0') {
        page_paragraph(page, "%s", scenario->description);
    }
}

static void metrics_section(Page *page, const char *folder, Arena *arena, Error *error)
{
    RunLabels labels;
    RunResult result;
    if (run_row_load(folder, arena, &labels, &result, error)) {
        Table table = {.arena = arena};
        run_table(&table, FORMAT_TEXT, &labels, &result);
        page_heading(page, 1, "Metrics");
        page_table(page, &table);
    }
}

static Page *build_run(PageSetup setup, Arena *arena, Error *error)
{
    RunData run;
    if (!run_data_load(setup.folder, arena, &run, error)) {
        return NULL;
    }
    const char **repeat = ARENA_NEW(arena, const char *, 3);
    char *record = arena_printf(arena, "%s%srun.json", setup.folder,
                                text_ends_with(setup.folder, "/") ? "" : "/");
    setup.title =
        arena_printf(arena, "%s%s on %s", run.label,
                     foresight_mark(run.result.metrics[METRIC_FORESIGHT]), run.scenario.name);
    if (repeat == NULL || record == NULL || setup.title == NULL) {
        fail_memory(error);
        return NULL;
    }
    repeat[0] = "run";
    repeat[1] = record;
    setup.version = run.version;
    setup.command = setup.command != NULL ? setup.command : repeat;
    Page *page = page_open(&setup, arena, error);
    if (page != NULL) {
        run.colour = page_colour(page, run.label);
        page_heading(page, 1, "Replay");
        describe_scene(page, &run.scenario);
        page_replay(page, (RunGroup){&run, 1});
        if (run.result.reason[0] != '\0') {
            page_paragraph(page, "Reason: %s.", run.result.reason);
        }
        if (figure_set_has_gnuplot(page_figure_set(page))) {
            page_heading(page, 1, "Figures");
        }
        run_figures(page, (RunGroup){&run, 1}, FIGURES_ALL, arena, error);
        metrics_section(page, setup.folder, arena, error);
    }
    return page;
}

static Page *build_score(PageSetup setup, Arena *arena, Error *error)
{
    setup.title = "A scored trajectory";
    Page *page = page_open(&setup, arena, error);
    if (page != NULL) {
        metrics_section(page, setup.folder, arena, error);
    }
    return page;
}

/* Whether it is a comparison that can be shown run by run. */
static bool has_every_run(const char *folder, const Sweep *sweep, Error *error)
{
    bool has = sweep->command[0] != NULL && strcmp(sweep->command[0], "compare") == 0 &&
               sweep->groups_per_scene == 1 && sweep_runs(sweep) <= MOST_RUNS_SHOWN;
    for (uint64_t run = 0; has && run < sweep_runs(sweep); run++) {
        char path[PATH_MAX];
        has = kept_run_path(path, folder, run, error) && folder_has(path, "run.json");
    }
    return has;
}

static void compared_scene(Page *page, const char *folder, const Sweep *sweep, size_t scene,
                           Error *error)
{
    Arena arena = {0};
    RunData *runs = ARENA_NEW(&arena, RunData, sweep->stack_count);
    bool loaded = runs != NULL || fail_memory(error);
    for (size_t i = 0; loaded && i < sweep->stack_count; i++) {
        char path[PATH_MAX];
        loaded = kept_run_path(path, folder, scene * sweep->stack_count + i, error) &&
                 run_data_load(path, &arena, &runs[i], error);
        runs[i].label = arena_printf(&arena, "%s%s", sweep->stacks[i].name,
                                     foresight_mark(runs[i].result.metrics[METRIC_FORESIGHT]));
        runs[i].colour = page_colour(page, sweep->stacks[i].name);
        loaded = loaded && (runs[i].label != NULL || fail_memory(error));
    }
    if (loaded) {
        const RunGroup group = {runs, sweep->stack_count};
        page_heading(page, 1, runs[0].scenario.name);
        describe_scene(page, &runs[0].scenario);
        scene_table(page, group, sweep->baseline, &arena, error);
        page_replay(page, group);
        run_figures(page, group,
                    sweep->scenes.count <= MOST_SCENES_IN_FULL ? FIGURES_ALL : FIGURES_MAIN, &arena,
                    error);
    }
    arena_free(&arena);
}

static const char *comparison_title(const Sweep *sweep, Arena *arena)
{
    char title[200] = "Comparison of ";
    for (size_t i = 0; i < sweep->stack_count; i++) {
        const char *joint = i == 0 ? "" : i + 1 < sweep->stack_count ? ", " : " and ";
        text_append(title, sizeof title, "%s%s", joint, sweep->stacks[i].name);
    }
    const char *copy = strlen(title) < sizeof title / 2 ? arena_text(arena, title) : NULL;
    return copy != NULL ? copy : "Comparison";
}

static void times_section(Page *page, const char *folder, const Sweep *sweep, Arena *arena,
                          Error *error)
{
    PlanTimes times;
    if (plan_times_load(&times, sweep, folder, arena, error)) {
        Table table = {.arena = arena};
        plan_time_table(&table, &times);
        page_heading(page, 1, "Planning time");
        page_paragraph(page,
                       PLAN_TIME_NOTE " It differs from machine to machine, and with the load.");
        page_table(page, &table);
    }
}

static Page *build_sweep(PageSetup setup, Arena *arena, Error *error)
{
    Sweep *sweep = ARENA_NEW(arena, Sweep, 1);
    if ((sweep == NULL && !fail_memory(error)) || !sweep_load(setup.folder, arena, sweep, error)) {
        return NULL;
    }
    bool run_by_run = has_every_run(setup.folder, sweep, error);
    setup.title = run_by_run ? comparison_title(sweep, arena) : "Benchmark report";
    setup.version = sweep->version;
    setup.command = sweep->command;
    Page *page = page_open(&setup, arena, error);
    if (page != NULL && sweep->benchmark != NULL && sweep->shards == 1 &&
        folder_has(setup.folder, RESULTS_FILE)) {
        sweep_resolve(sweep, &(Error){0}); /* a user's planner need not be at hand */
        benchmark_sections(page, setup.folder, sweep, arena, error);
    } else if (page != NULL && !run_by_run) {
        sweep_sections(page, setup.folder, sweep, arena, error);
    }
    for (size_t i = 0; run_by_run && error->count == 0 && i < sweep->scenes.count; i++) {
        compared_scene(page, setup.folder, sweep, i, error);
    }
    if (page != NULL && setup.with_times && error->count == 0) {
        times_section(page, setup.folder, sweep, arena, error);
    }
    return page;
}

static Page *build_results(PageSetup setup, Arena *arena, Error *error)
{
    setup.title = "Benchmark report";
    Page *page = page_open(&setup, arena, error);
    if (page != NULL) {
        sweep_sections(page, setup.folder, NULL, arena, error);
    }
    return page;
}

/* A list of words, ending with NULL. NULL if it is anything else. */
static const char *const *words_of(const cJSON *list, Arena *arena)
{
    const char **words = ARENA_NEW(arena, const char *, (size_t)cJSON_GetArraySize(list) + 1);
    size_t count = 0;
    for (const cJSON *item = cJSON_IsArray(list) ? list->child : NULL;
         words != NULL && item != NULL; item = item->next) {
        if (!cJSON_IsString(item)) {
            return NULL;
        }
        words[count++] = item->valuestring;
    }
    return count > 0 ? words : NULL;
}

/* Takes the version and the command from a record in the folder, and returns it. NULL on failure.
 */
static const cJSON *load_record(PageSetup *setup, const char *name, Arena *arena, Error *error)
{
    const char *path = arena_printf(arena, "%s/%s", setup->folder, name);
    const char *text = path != NULL || fail_memory(error) ? input_read(path, arena, error) : NULL;
    const cJSON *record = text != NULL ? json_parse(text, path, arena, error) : NULL;
    if (record == NULL || !read_format(&(Reader){.source = path, .error = error}, record, NULL)) {
        return NULL;
    }
    setup->version = cJSON_GetStringValue(json_member(record, "version"));
    setup->command = words_of(json_member(record, "command"), arena);
    return record;
}

static Page *build_search(PageSetup setup, Arena *arena, Error *error)
{
    if (!folder_has(setup.folder, RESULTS_FILE)) {
        fail(error, "%s: holds an unfinished search; repeat its command with --resume first",
             setup.folder);
        return NULL;
    }
    const cJSON *record = load_record(&setup, SEARCH_FILE, arena, error);
    const char *title = cJSON_GetStringValue(json_member(record, "title"));
    setup.title = title != NULL ? title : "A search";
    Page *page = record != NULL ? page_open(&setup, arena, error) : NULL;
    if (page != NULL) {
        search_sections(page, setup.folder, record, arena, error);
    }
    return page;
}

static Page *build_reproduction(PageSetup setup, Arena *arena, Error *error)
{
    const cJSON *record = load_record(&setup, "reproduce.json", arena, error);
    setup.title = "Published claims, measured again";
    Page *page = record != NULL ? page_open(&setup, arena, error) : NULL;
    if (page != NULL) {
        reproduce_sections(page, setup.folder, record, arena, error);
    }
    return page;
}

static PageBuilder *builder_for(const char *folder, Error *error)
{
    static const struct {
        const char *file;
        PageBuilder *compose;
    } kinds[] = {
        {"reproduce.json", build_reproduction},
        {SWEEP_FILE, build_sweep},
        {SEARCH_FILE, build_search},
        {"run.json", build_run},
        {RESULTS_FILE, build_results},
        {"metrics.csv", build_score},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (folder_has(folder, kinds[i].file)) {
            return kinds[i].compose;
        }
    }
    fail(error, "%s: %s; name the --out folder of a run, sweep, search or the like", folder,
         path_is_folder(folder) ? "holds no results"
         : path_is_file(folder) ? "is a file"
                                : "no such folder");
    return NULL;
}

bool report_check_folder(const char *folder, unsigned extra_formats, Error *error)
{
    bool is_free = folder_check_names(folder, (const char *const[]){REPORT_FILE, NULL}, error);
    return figures_check_folder(folder, extra_formats, error) && is_free;
}

bool report_write(const ReportRequest *request, bool *has_figures, Error *error)
{
    const PageSetup setup = {.folder = request->folder,
                             .command = request->command,
                             .extra_formats = request->extra_formats,
                             .with_times = request->with_times};
    Arena arena = {0};
    PageBuilder *compose = builder_for(request->folder, error);
    Page *page = compose != NULL ? compose(setup, &arena, error) : NULL;
    bool written = page != NULL && page_close(page);
    *has_figures = written && figure_set_has_gnuplot(page_figure_set(page));
    arena_free(&arena);
    return written;
}
