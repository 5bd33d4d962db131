#include "report/leaderboard_table.h"

#include "base/text.h"
#include "io/csv_writer.h"
#include "io/output.h"
#include "report/prose.h"

static double ratio(double part, double whole)
{
    return whole > 0 ? part / whole : NAN;
}

static double mean_impact(const RunTally *tally)
{
    return ratio(tally->impact_sum, (double)tally->collisions);
}

static const char *stack_name(const Leaderboard *board, size_t stack)
{
    const Sweep *sweep = board->results->sweep;
    return stack < sweep->stack_count ? sweep->stacks[stack].name : "";
}

static bool has_next(const Ranking *ranking, const Standing *standing)
{
    return standing + 1 < ranking->standings + ranking->count &&
           standing[1].suites == standing->suites;
}

typedef struct {
    char text[1000];
} SuiteNames;

static SuiteNames suite_names(const Leaderboard *board, uint64_t suites)
{
    const BenchmarkRecord *record = &board->results->record;
    SuiteNames names = {""};
    for (size_t i = 0; i < record->count; i++) {
        if (suites >> i & 1) {
            text_append(names.text, sizeof names.text, "%s%s", names.text[0] != '\0' ? " " : "",
                        record->suites[i].suite.name);
        }
    }
    return names;
}

/* Whether its stacks fit different suites. */
static bool has_groups(const Ranking *ranking)
{
    return ranking->count > 0 &&
           ranking->standings[0].suites != ranking->standings[ranking->count - 1].suites;
}

static const char *groups_note(const Leaderboard *board, const Ranking *ranking, Arena *arena)
{
    char note[2000] =
        "Stacks are ranked only among those that fit the same suites. From the top, these are: ";
    for (const Standing *standing = ranking->standings;
         standing < ranking->standings + ranking->count; standing++) {
        if (!has_next(ranking, standing)) {
            text_append(note, sizeof note, "%s%s", suite_names(board, standing->suites).text,
                        standing + 1 < ranking->standings + ranking->count ? "; " : ".");
        }
    }
    return arena_text(arena, note);
}

const char *ranking_title(const Leaderboard *board, const Ranking *ranking, Arena *arena)
{
    const BenchmarkRecord *record = &board->results->record;
    const RecordedSuite *entry = ranking->suite;
    if (entry == NULL) {
        return "(all): the mean of the suites' scores";
    }
    size_t scenes = entry->suite.scenes.count;
    return arena_printf(arena, "%s, version %d%s%s: %zu scene%s, checksum %s", entry->suite.name,
                        entry->suite.settings.version, record->quick ? ", quick" : "",
                        record->is_changed ? ", changed by --set" : "", scenes, plural(scenes),
                        entry->checksum);
}

const char *ranking_note(const Leaderboard *board, const Ranking *ranking, Arena *arena)
{
    if (ranking->suite == NULL) {
        return has_groups(ranking) ? groups_note(board, ranking, arena) : "";
    }
    const Suite *suite = &ranking->suite->suite;
    size_t scene = ranking->suite->first_scene;
    size_t apart = 0;
    size_t solved_apart = 0;
    size_t unsolved = 0;
    for (const SuiteTest *test = suite->tests; test < suite->tests + suite->test_count; test++) {
        for (const SuiteScene *entry = test->scenes; entry < test->scenes + test->scene_count;
             entry++) {
            bool is_solved = benchmark_solvers(board->results, scene++) > 0;
            apart += !entry->is_scored;
            solved_apart += !entry->is_scored && is_solved;
            unsolved += entry->is_scored && !entry->has_witness && !is_solved;
        }
    }
    char note[400] = "";
    if (apart > 0) {
        text_append(note, sizeof note,
                    "Scenes that the suite lists as unsolved, and that count apart: %zu, of which "
                    "these stacks solve %zu.",
                    apart, solved_apart);
    }
    if (unsolved > 0) {
        text_append(
            note, sizeof note,
            "%sScored scenes that have no witness and that none of these stacks solves: %zu.",
            apart > 0 ? " " : "", unsolved);
    }
    return arena_text(arena, note);
}

static double without_negative_zero(double score)
{
    return fabs(score) < NEGLIGIBLE_SCORE ? 0 : score;
}

static void add_estimate(Table *table, MeanEstimate estimate, bool is_signed)
{
    if (isnan(estimate.mean)) {
        table_add(table, cell_number(NAN));
    } else if (isnan(estimate.interval.low)) {
        table_printf(table, is_signed ? "%+.1f" : "%.1f", without_negative_zero(estimate.mean));
    } else {
        table_printf(table, is_signed ? "%+.1f (%.1f to %.1f)" : "%.1f (%.1f to %.1f)",
                     without_negative_zero(estimate.mean),
                     without_negative_zero(estimate.interval.low),
                     without_negative_zero(estimate.interval.high));
    }
}

static void add_rounded(Table *table, double value, int decimals)
{
    char digits[64] = "";
    text_append(digits, sizeof digits, "%.*f", decimals, value);
    table_add(table, isnan(value) ? cell_number(NAN) : cell_digits(digits));
}

/* The columns that only some rankings have. */
typedef struct {
    bool suites, baseline, reference, apart;
} RankingColumns;

static RankingColumns add_ranking_header(const Leaderboard *board, const Ranking *ranking,
                                         Table *table)
{
    RankingColumns shown = {.suites = has_groups(ranking)};
    for (const Standing *standing = ranking->standings;
         standing < ranking->standings + ranking->count; standing++) {
        shown.baseline = shown.baseline || standing->difference.count > 0;
        shown.reference = shown.reference || (standing->has_reference && ranking->suite != NULL);
        shown.apart = shown.apart || (standing->apart.runs > 0 && ranking->suite != NULL);
    }
    const struct {
        const char *name;
        bool is_shown;
    } columns[] = {
        {"rank", true},
        {"stack", true},
        {"score", true},
        {"lead", true},
        {NULL, shown.baseline},
        {"success %", true},
        {"collisions", true},
        {"at fault", true},
        {"reference avoids", shown.reference},
        {"impact km/h", true},
        {"solved apart", shown.apart},
        {"plan ms", true},
        {"suites", shown.suites},
    };
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        if (columns[i].is_shown && columns[i].name != NULL) {
            table_add(table, cell_text(columns[i].name));
        } else if (columns[i].is_shown) {
            table_printf(table, "against %s", stack_name(board, board->results->sweep->baseline));
        }
    }
    table_end_row(table);
    return shown;
}

void ranking_table(const Leaderboard *board, const Ranking *ranking, Table *table)
{
    const RankingColumns shown = add_ranking_header(board, ranking, table);
    table->label_columns = 2;
    for (const Standing *standing = ranking->standings;
         standing < ranking->standings + ranking->count; standing++) {
        const RunTally *scored = &standing->scored;
        bool is_tied = has_next(ranking, standing) && !standing_is_separated(standing);
        table_printf(table, "%zu%s", standing->rank, is_tied ? " =" : "");
        table_add(table, cell_text(stack_name(board, standing->stack)));
        add_estimate(table, standing->score, false);
        add_estimate(table, standing->lead, true);
        if (shown.baseline) {
            add_estimate(table, standing->difference, true);
        }
        add_rounded(table, 100 * ratio((double)scored->successes, (double)scored->runs), 1);
        table_add(table, cell_number((double)scored->collisions));
        table_add(table, cell_number((double)scored->at_fault));
        if (shown.reference) {
            table_add(table, cell_number((double)scored->avoidable));
        }
        add_rounded(table, 3.6 * mean_impact(scored), 1);
        if (shown.apart) {
            table_add(table, cell_number((double)standing->apart.successes));
        }
        add_rounded(table, 1e3 * ratio(standing->plan_seconds, standing->plans), 3);
        if (shown.suites) {
            table_add(table, cell_number(__builtin_popcountll(standing->suites)));
        }
        table_end_row(table);
    }
}

static void add_numbers(Table *table, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        table_add(table, cell_number(numbers[i]));
    }
}

static void add_standing(const Leaderboard *board, const Ranking *ranking, const Standing *standing,
                         Table *table)
{
    const RecordedSuite *entry = ranking->suite;
    const RunTally *scored = &standing->scored;
    const MeanEstimate *lead = &standing->lead;
    const MeanEstimate *difference = &standing->difference;
    const Interval success = wilson_interval(scored->successes, scored->runs);
    const double figures[] = {
        (double)scored->runs,
        standing->score.mean,
        standing->score.interval.low,
        standing->score.interval.high,
        ratio((double)scored->successes, (double)scored->runs),
        (double)scored->at_fault,
        success.low,
        success.high,
        (double)scored->collisions,
        standing->has_reference ? (double)scored->avoidable : NAN,
        mean_impact(scored),
        scored->collisions > 0 ? scored->worst_impact : NAN,
        (double)standing->apart.runs,
        (double)standing->apart.successes,
        mean_impact(&standing->apart),
        (double)standing->rank,
        has_next(ranking, standing) ? (double)standing_is_separated(standing) : NAN,
        lead->mean,
        lead->interval.low,
        lead->interval.high,
    };
    table_add(table, cell_text(entry != NULL ? entry->suite.name : "(all)"));
    table_add(table, cell_text(stack_name(board, standing->stack)));
    add_numbers(table, figures, COUNT_OF(figures));
    table_add(
        table,
        cell_text(difference->count > 0 ? stack_name(board, board->results->sweep->baseline) : ""));
    add_numbers(table,
                (double[]){difference->mean, difference->interval.low, difference->interval.high},
                3);
    table_add(table, cell_text(suite_names(board, standing->suites).text));
    table_add(table, cell_number(entry != NULL ? (double)entry->suite.settings.version : NAN));
    table_add(table, cell_text(entry != NULL ? entry->checksum : ""));
}

static void full_table(const Leaderboard *board, bool with_times, Table *table)
{
    table_header(table, (const char *const[]){"suite",
                                              "stack",
                                              "runs",
                                              "score",
                                              "score_low",
                                              "score_high",
                                              "success_rate",
                                              "at_fault_collisions",
                                              "success_low",
                                              "success_high",
                                              "collisions",
                                              "avoidable_collisions",
                                              "mean_impact_speed",
                                              "max_impact_speed",
                                              "apart_runs",
                                              "apart_successes",
                                              "apart_impact_speed",
                                              "rank",
                                              "separated",
                                              "lead",
                                              "lead_low",
                                              "lead_high",
                                              "baseline",
                                              "difference",
                                              "difference_low",
                                              "difference_high",
                                              "suites",
                                              "version",
                                              "checksum",
                                              with_times ? "mean_plan_us" : NULL,
                                              "max_plan_us",
                                              NULL});
    for (const Ranking *ranking = board->rankings; ranking < board->rankings + board->count;
         ranking++) {
        for (const Standing *standing = ranking->standings;
             standing < ranking->standings + ranking->count; standing++) {
            add_standing(board, ranking, standing, table);
            add_numbers(table,
                        (double[]){1e6 * ratio(standing->plan_seconds, standing->plans),
                                   1e6 * standing->longest_plan},
                        with_times ? 2 : 0);
            table_end_row(table);
        }
    }
}

bool leaderboard_print(const Leaderboard *board, TableFormat format, FILE *out, Arena *arena,
                       Error *error)
{
    if (!format_is_for_people(format)) {
        Table table = {.arena = arena};
        full_table(board, true, &table);
        return table_print(&table, format, out, error);
    }
    for (const Ranking *ranking = board->rankings;
         ranking < board->rankings + rankings_shown(board); ranking++) {
        Table table = {.arena = arena};
        const char *title = ranking_title(board, ranking, arena);
        const char *note = ranking_note(board, ranking, arena);
        if (title == NULL || note == NULL) {
            return fail_memory(error);
        }
        print_prose(PROSE_HEADING, title, format, out);
        ranking_table(board, ranking, &table);
        if (!table_print(&table, format, out, error)) {
            return false;
        }
        fputc('\n', out);
        if (note[0] != '\0') {
            print_prose(PROSE_PARAGRAPH, note, format, out);
        }
    }
    print_prose(PROSE_PARAGRAPH, LEADERBOARD_LEGEND, format, out);
    return true;
}

static void put_scenes(const BenchmarkResults *results, const RecordedSuite *entry, FILE *file)
{
    const Suite *suite = &entry->suite;
    size_t index = entry->first_scene;
    for (const SuiteTest *test = suite->tests; test < suite->tests + suite->test_count; test++) {
        for (const SuiteScene *scene = test->scenes; scene < test->scenes + test->scene_count;
             scene++, index++) {
            const SceneValuesText values = scene_values_text(test, scene);
            const Cell cells[] = {cell_text(results->sweep->scenes.items[index].label),
                                  cell_text(suite->name),
                                  cell_text(test->name),
                                  cell_number((double)scene->number),
                                  cell_number(scene->is_scored),
                                  cell_number(scene->has_witness),
                                  cell_number((double)benchmark_solvers(results, index)),
                                  cell_text(values.text)};
            csv_put_row(file, cells, COUNT_OF(cells));
        }
    }
}

bool leaderboard_save(const Leaderboard *board, const char *folder, Arena *arena, Error *error)
{
    const BenchmarkRecord *record = &board->results->record;
    Output files[2] = {0};
    Table table = {.arena = arena};
    full_table(board, false, &table);
    if (output_open(&files[0], folder, LEADERBOARD_FILE, error) &&
        output_open(&files[1], folder, SCENES_FILE, error) &&
        table_print(&table, FORMAT_CSV, files[0].file, error)) {
        csv_put_header(files[1].file,
                       (const char *const[]){"scenario", "suite", "test", "number", "scored",
                                             "witness", "solved_by", "parameters", NULL});
        for (size_t i = 0; i < record->count; i++) {
            put_scenes(board->results, &record->suites[i], files[1].file);
        }
    }
    return outputs_close(files, COUNT_OF(files), error);
}
