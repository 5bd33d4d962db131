#include "base/text.h"
#include "formats/run_folder.h"
#include "io/folder.h"
#include "report/leaderboard_table.h"
#include "report/page/sections.h"
#include "report/page/success_map.h"
#include "sim/own_parts.h"
#include "sweep/reader.h"

enum {
    REPLAYS_PER_SUITE = 3,
    MAX_MAPPED_TESTS = 30
};

typedef struct {
    Page *page;
    const char *folder;
    const Sweep *sweep;
    const Leaderboard *board;
    Arena *arena;
    Error *error;
} BenchmarkPage;

/* A stack on a scene of a suite. */
typedef struct {
    size_t scene, stack; /* among the sweep's */
    const SuiteTest *test;
    const SuiteScene *entry; /* NULL for no run */
} SuiteRun;

static bool load_rows(const char *folder, BenchmarkResults *results, Error *error)
{
    SweepReader reader;
    SweepRow row;
    bool going = sweep_reader_open(&reader, results->sweep, folder, "", error);
    while (going && reader.rows < sweep_rows(results->sweep)) {
        going = sweep_reader_expect(&reader, &row, error) &&
                results->consumer.take(&results->consumer, &row, error);
    }
    sweep_reader_close(&reader);
    return going;
}

static void show_ranking(const BenchmarkPage *view, const Ranking *ranking)
{
    Table table = {.arena = view->arena};
    const char *title = ranking_title(view->board, ranking, view->arena);
    const char *note = ranking_note(view->board, ranking, view->arena);
    if (title == NULL || note == NULL) {
        fail_memory(view->error);
        return;
    }
    ranking_table(view->board, ranking, &table);
    page_paragraph(view->page, "%s. %s", title, note);
    page_table(view->page, &table);
}

static double mean_score(const BenchmarkResults *results, const SuiteTest *test, size_t first_scene,
                         size_t stack)
{
    double sum = 0;
    double count = 0;
    for (size_t i = 0; i < test->scene_count; i++) {
        sum +=
            test->scenes[i].is_scored ? benchmark_run(results, first_scene + i, stack)->score : 0;
        count += test->scenes[i].is_scored;
    }
    return count > 0 ? round(sum / count) : NAN;
}

static void show_tests(const BenchmarkPage *view, const Ranking *ranking)
{
    const BenchmarkResults *results = view->board->results;
    const Suite *suite = &ranking->suite->suite;
    size_t count = suite->test_count < MAX_MAPPED_TESTS ? suite->test_count : MAX_MAPPED_TESTS;
    Table table = {.arena = view->arena, .label_columns = 1};
    table_add(&table, cell_text("stack"));
    for (size_t i = 0; i < count; i++) {
        table_add(&table, cell_text(suite->tests[i].name));
    }
    table_end_row(&table);
    for (const Standing *standing = ranking->standings;
         standing < ranking->standings + ranking->count; standing++) {
        table_add(&table, cell_text(view->sweep->stacks[standing->stack].name));
        for (size_t i = 0, first = ranking->suite->first_scene; i < count;
             first += suite->tests[i++].scene_count) {
            table_add(&table,
                      cell_number(mean_score(results, &suite->tests[i], first, standing->stack)));
        }
    }
    if (count > 1) {
        page_heading(view->page, 2,
                     count < suite->test_count ? "Scores on the first tests" : "Scores by test");
        page_table(view->page, &table);
    }
    for (size_t i = 0, first = ranking->suite->first_scene; i < count;
         first += suite->tests[i++].scene_count) {
        const SuiteTest *test = &suite->tests[i];
        page_heading(view->page, 2, test->name);
        page_paragraph(view->page, "%zu scene%s. %s", test->scene_count, plural(test->scene_count),
                       test->description != NULL ? test->description : "");
        success_map(view->page, results, ranking, test, first, view->error);
    }
}

static const BenchmarkRun *result_of(const BenchmarkPage *view, SuiteRun run)
{
    return benchmark_run(view->board->results, run.scene, run.stack);
}

static uint64_t number_of(const BenchmarkPage *view, SuiteRun run)
{
    return run.scene * view->sweep->stack_count + run.stack;
}

static bool is_worse(const BenchmarkRun *run, const BenchmarkRun *other)
{
    return run->score != other->score ? run->score < other->score
                                      : run->impact_speed > other->impact_speed;
}

/* Among the scored scenes that are none of `taken`. */
static SuiteRun worst_run(const BenchmarkPage *view, const RecordedSuite *recorded, size_t stack,
                          const SuiteRun *taken, size_t taken_count)
{
    const Suite *suite = &recorded->suite;
    SuiteRun worst = {0};
    SuiteRun run = {.scene = recorded->first_scene, .stack = stack};
    for (run.test = suite->tests; run.test < suite->tests + suite->test_count; run.test++) {
        for (size_t i = 0; i < run.test->scene_count; i++, run.scene++) {
            run.entry = &run.test->scenes[i];
            bool is_free = run.entry->is_scored;
            for (size_t k = 0; k < taken_count; k++) {
                is_free = is_free && taken[k].scene != run.scene;
            }
            if (is_free &&
                (worst.entry == NULL || is_worse(result_of(view, run), result_of(view, worst)))) {
                worst = run;
            }
        }
    }
    return worst;
}

static bool is_own(const Stack *stack)
{
    return stack->planner != NULL && name_refers_to_code(stack->planner);
}

/* Keeps the run as --keep would, unless it is there. That needs the same veer and planner, and a
 * user's planner is at hand only if this command names it. */
static bool keep_run(const BenchmarkPage *view, SuiteRun run, const char *path)
{
    if (folder_has(path, "run.json")) {
        return true;
    }
    Arena arena = {0};
    Setup setup;
    RunResult result;
    bool is_kept = text_same(view->sweep->version, VEER_VERSION) &&
                   sweep_prepare(view->sweep, number_of(view, run), &arena, &setup, &(Error){0}) &&
                   run_and_save(&setup, path, &(Timing){0}, &result, view->error);
    arena_free(&arena);
    return is_kept;
}

/* False also where a planner that is not repeatable has driven otherwise this time. */
static bool load_run(const BenchmarkPage *view, SuiteRun run, Arena *arena, RunData *data)
{
    char *path = ARENA_NEW(arena, char, PATH_MAX);
    if ((path == NULL && !fail_memory(view->error)) ||
        !kept_run_path(path, view->folder, number_of(view, run), view->error) ||
        !keep_run(view, run, path) || !run_data_load(path, arena, data, view->error)) {
        return false;
    }
    data->label = view->sweep->stacks[run.stack].name;
    data->colour = page_colour(view->page, data->label);
    return data->result.outcome == result_of(view, run)->outcome;
}

/* Beside it goes the best run on that scene, if that is another. */
static void replay(const BenchmarkPage *view, const Ranking *ranking, SuiteRun worst)
{
    SuiteRun best = worst;
    for (size_t i = 0; i < ranking->count; i++) {
        SuiteRun other = {worst.scene, ranking->standings[i].stack, worst.test, worst.entry};
        best = result_of(view, other)->score > result_of(view, best)->score ? other : best;
    }
    Arena arena = {0};
    RunData runs[2];
    if (load_run(view, worst, &arena, &runs[0])) {
        size_t count = best.stack != worst.stack && load_run(view, best, &arena, &runs[1]) ? 2 : 1;
        char title[400] = "";
        text_append(title, sizeof title, "Replay: %s on %s", runs[0].label,
                    view->sweep->scenes.items[worst.scene].label);
        page_heading(view->page, 2, title);
        const char *reason = runs[0].result.reason;
        page_paragraph(view->page, "%s%sIt scores %.0f%s%s.%s",
                       scene_values_text(worst.test, worst.entry).text,
                       worst.test->parameter_count > 0 ? ". " : "", result_of(view, worst)->score,
                       reason[0] != '\0' ? ": " : "", reason,
                       count > 1 ? " The best run on this scene is shown with it." : "");
        page_replay(view->page, (RunGroup){runs, count});
    }
    arena_free(&arena);
}

/* Users' planners go first, and then the best, whose failures tell more than a baseline's. */
static void replay_worst(const BenchmarkPage *view, const Ranking *ranking)
{
    size_t order[MAX_STACKS];
    size_t count = 0;
    for (int own = 1; own >= 0; own--) {
        for (size_t i = 0; i < ranking->count; i++) {
            if (is_own(&view->sweep->stacks[ranking->standings[i].stack]) == own) {
                order[count++] = ranking->standings[i].stack;
            }
        }
    }
    SuiteRun taken[REPLAYS_PER_SUITE];
    for (size_t i = 0; count > 0 && i < REPLAYS_PER_SUITE && view->error->count == 0; i++) {
        taken[i] = worst_run(view, ranking->suite, order[i % count], taken, i);
        if (taken[i].entry == NULL) {
            return;
        }
        replay(view, ranking, taken[i]);
    }
}

static void show_worst(const BenchmarkPage *view, const Ranking *ranking)
{
    Table table = {.arena = view->arena};
    table_header(&table,
                 (const char *const[]){"stack", "scene", "outcome", "score", "command", NULL});
    for (size_t i = 0; i < ranking->count; i++) {
        const SuiteRun run = worst_run(view, ranking->suite, ranking->standings[i].stack, NULL, 0);
        if (run.entry == NULL) {
            return;
        }
        const Stack *stack = &view->sweep->stacks[run.stack];
        const Cell cells[] = {cell_text(stack->name),
                              cell_text(view->sweep->scenes.items[run.scene].label),
                              cell_text(outcome_names[result_of(view, run)->outcome]),
                              cell_number(round(result_of(view, run)->score)),
                              cell_text(repeat_command(view->folder, view->sweep,
                                                       (double)number_of(view, run), view->arena))};
        table_row(&table, cells, COUNT_OF(cells));
    }
    page_heading(view->page, 2, "Worst runs");
    page_paragraph(view->page, "Each stack's on the scored scenes, by score and then by the speed "
                               "of impact. A command repeats its run in full.");
    page_table(view->page, &table);
    replay_worst(view, ranking);
}

static void show_suite(const BenchmarkPage *view, const Ranking *ranking)
{
    const Suite *suite = &ranking->suite->suite;
    page_heading(view->page, 1, suite->name);
    page_paragraph(view->page, "%s%sConditions, unless a test changes them: %s.",
                   suite->description != NULL ? suite->description : "",
                   suite->description != NULL ? " " : "", suite->conditions);
    show_ranking(view, ranking);
    if (rankings_shown(view->board) == 1) {
        page_paragraph(view->page, "%s", LEADERBOARD_LEGEND);
    }
    show_tests(view, ranking);
    show_worst(view, ranking);
}

void benchmark_sections(Page *page, const char *folder, const Sweep *sweep, Arena *arena,
                        Error *error)
{
    BenchmarkResults results;
    Leaderboard board;
    if (!benchmark_results_init(&results, sweep, arena, error) ||
        !load_rows(folder, &results, error) || !leaderboard_make(&results, arena, &board, error)) {
        return;
    }
    const BenchmarkPage view = {page, folder, sweep, &board, arena, error};
    for (size_t i = 0; i < sweep->stack_count; i++) {
        page_colour(page, sweep->stacks[i].name);
    }
    if (rankings_shown(&board) > 1) {
        page_heading(page, 1, "Leaderboard");
        show_ranking(&view, &board.rankings[board.count - 1]);
        page_paragraph(page, "%s", LEADERBOARD_LEGEND);
    }
    for (size_t i = 0; error->count == 0 && i + 1 < board.count; i++) {
        show_suite(&view, &board.rankings[i]);
    }
}
