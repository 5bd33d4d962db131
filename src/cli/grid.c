#include "base/number.h"
#include "base/scalar.h"
#include "base/text.h"
#include "cli/report.h"
#include "cli/shared.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/ownership.h"
#include "studies/grid/study.h"

enum {
    RANDOM_QUERIES = 100,
    MAX_STEERING_COST = 1000,
};

static const Option neighborhood_option = {"--neighborhood", "N,...",
                                           "any of 3, 5, 7 and 9 (default: all)", true};
static const Option heuristic_option = {"--heuristic", "H",
                                        "octile (default), euclidean or manhattan", false};
static const Option steering_option = {"--steering-cost", "W",
                                       "weight of the steering cost in 1/rad (default 0)", false};
static const Option from_option = {"--from", "X,Y", "start of a single query", false};
static const Option to_option = {"--to", "X,Y", "its goal", false};
static const Option queries_option = {
    "--queries", "N", "an even sample of SCEN, or so many random queries (default 100)", false};

static bool read_neighborhoods(const Arguments *arguments, GridStudy *study, Error *error)
{
    static const char *const sides[] = {"3", "5", "7", "9", NULL};
    Words words;
    if (!option_list(arguments, &neighborhood_option, &words, error)) {
        return false;
    }
    bool taken[GRID_NEIGHBORHOODS] = {0};
    size_t count = words.count > 0 ? words.count : GRID_NEIGHBORHOODS;
    for (size_t i = 0; i < count; i++) {
        const char *word = words.count > 0 ? words.items[i] : sides[i];
        int index = text_index(sides, word);
        if (index < 0 || taken[index]) {
            return fail(error, "--neighborhood %s: expected 3, 5, 7 or 9, each at most once", word);
        }
        taken[index] = true;
        study->neighborhoods[study->neighborhood_count++] = 3 + 2 * index;
    }
    return true;
}

static bool read_settings(const Arguments *arguments, GridQuery *settings, Error *error)
{
    const char *weight = option_value(arguments, &steering_option);
    if (weight != NULL &&
        !(number_parse(weight, &settings->steering_cost) && settings->steering_cost >= 0 &&
          settings->steering_cost <= MAX_STEERING_COST)) {
        return fail(error, "--steering-cost %s: expected a number from 0 to %d", weight,
                    MAX_STEERING_COST);
    }
    int heuristic = HEURISTIC_OCTILE;
    bool known = option_choice(arguments, &heuristic_option, heuristic_names, &heuristic, error);
    settings->heuristic = (Heuristic)heuristic;
    return known;
}

static bool read_map(const char *path, Arena *arena, GridStudy *study, Error *error)
{
    const char *text = input_read(path, arena, error);
    if (text == NULL || !movingai_parse_map(text, path, arena, &study->grid, error)) {
        return false;
    }
    study->search =
        grid_search_create((size_t)study->grid.width * (size_t)study->grid.height, arena);
    return study->search != NULL || fail_memory(error);
}

static bool read_end(const Arguments *arguments, const Option *option, const Grid *grid,
                     GridCell *cell, Error *error)
{
    const char *text = option_value(arguments, option);
    if (text == NULL) {
        return fail(error, "--from and --to go together; add %s X,Y", option->name);
    }
    double x = 0;
    double y = 0;
    const char *comma = number_scan(text, &x);
    if (comma == NULL || *comma != ',' || !number_parse(comma + 1, &y) ||
        x != floor(clamp(x, 0, grid->width - 1)) || y != floor(clamp(y, 0, grid->height - 1))) {
        return fail(error, "%s %s: expected a cell from 0,0 to %d,%d", option->name, text,
                    grid->width - 1, grid->height - 1);
    }
    *cell = (GridCell){(int)x, (int)y};
    return grid_is_free(grid, *cell) ||
           fail(error, "%s %s: that cell is blocked; choose a free one", option->name, text);
}

static bool read_single_task(const Arguments *arguments, GridStudy *study, Error *error)
{
    if (arguments->operands.count > 1 || option_given(arguments, &queries_option)) {
        return fail(error, "--from and --to give the only query; leave out SCEN and --queries");
    }
    GridCell start = {0};
    GridCell goal = {0};
    if (!read_end(arguments, &from_option, &study->grid, &start, error) ||
        !read_end(arguments, &to_option, &study->grid, &goal, error)) {
        return false;
    }
    study->tasks = (GridTasks){ARENA_NEW(arguments->arena, GridTask, 1), 1};
    if (study->tasks.items == NULL) {
        return fail_memory(error);
    }
    study->tasks.items[0] = grid_task(study->search, &study->grid, start, goal);
    return true;
}

/* A search may have to look at every cell. */
static bool check_workload(const char *map, const Grid *grid, size_t queries, Error *error)
{
    const double limit = 1e11;
    return (double)queries * grid->width * grid->height <= limit ||
           fail(error, "%s: %zu queries times %d cells is past the limit of %.0f; lower --queries",
                map, queries, grid->width * grid->height, limit);
}

static bool scale_map(const char *scen, const char *path, Arena *arena, GridStudy *study,
                      Error *error)
{
    const Grid given = study->grid;
    Grid *grid = &study->grid;
    if (!movingai_scale_map(scen, path, arena, grid, error)) {
        return false;
    }
    if (grid->blocked == given.blocked) {
        return true;
    }
    say("%s: note: is for a map of %d by %d, so the map of %d by %d is scaled to that", path,
        grid->width, grid->height, given.width, given.height);
    study->search = grid_search_create((size_t)grid->width * (size_t)grid->height, arena);
    return study->search != NULL || fail_memory(error);
}

static bool read_tasks(const Arguments *arguments, GridStudy *study, Error *error)
{
    Arena *arena = arguments->arena;
    Words files = arguments->operands;
    uint64_t count = files.count > 1 ? MOVINGAI_MAX_QUERIES : RANDOM_QUERIES;
    uint64_t seed = 0;
    if (!option_count(arguments, &queries_option, 1, MOVINGAI_MAX_QUERIES, &count, error) ||
        !read_seed(arguments, &seed, error)) {
        return false;
    }
    if (option_given(arguments, &from_option) || option_given(arguments, &to_option)) {
        return read_single_task(arguments, study, error);
    }
    if (files.count == 1) {
        if (!check_workload(files.items[0], &study->grid, count, error)) {
            return false;
        }
        study->tasks = (GridTasks){ARENA_NEW(arena, GridTask, count), count};
        return study->tasks.items == NULL
                   ? fail_memory(error)
                   : grid_random_tasks(study->search, &study->grid, files.items[0], seed,
                                       &study->tasks, error);
    }
    const char *text = input_read(files.items[1], arena, error);
    if (text == NULL || !scale_map(text, files.items[1], arena, study, error) ||
        !movingai_parse_tasks(text, files.items[1], &study->grid, arena, &study->tasks, error)) {
        return false;
    }
    grid_sample_tasks(&study->tasks, count);
    return check_workload(files.items[0], &study->grid, study->tasks.count, error);
}

static void add_with_ratio(Table *table, double value, double baseline)
{
    table_add(table, cell_number(value));
    table_add(table, cell_number(baseline > 0 ? value / baseline : (double)NAN));
}

static bool print_summary(const GridStudy *study, TableFormat format, Arena *arena, Error *error)
{
    static const char *const titles[] = {"neighborhood", "directions", "solved", "length (cells)",
                                         "ratio",        "expanded",   "ratio",  "turns",
                                         "ratio",        "time (us)",  "ratio",  NULL};
    static const char *const keys[] = {"neighborhood", "directions",   "solved",         "length",
                                       "length_ratio", "expanded",     "expanded_ratio", "turns",
                                       "turns_ratio",  "microseconds", "time_ratio",     NULL};
    Table table = {.arena = arena};
    table_header(&table, format_is_for_people(format) ? titles : keys);
    size_t solved = 0;
    GridScore baseline = grid_mean(study->baseline, study->tasks.count, &solved);
    if (solved < study->tasks.count) {
        say("no way for %zu of %zu queries; the means leave them out", study->tasks.count - solved,
            study->tasks.count);
    }
    for (size_t i = 0; i < study->neighborhood_count; i++) {
        GridScore mean = grid_mean(study->scores[i], study->tasks.count, &solved);
        table_add(&table, cell_number(study->neighborhoods[i]));
        table_add(&table, cell_number(grid_direction_count(study->neighborhoods[i])));
        table_add(&table, cell_number((double)solved));
        add_with_ratio(&table, mean.length, baseline.length);
        add_with_ratio(&table, mean.expanded, baseline.expanded);
        add_with_ratio(&table, mean.turns, baseline.turns);
        add_with_ratio(&table, 1e6 * mean.seconds, 1e6 * baseline.seconds);
        table_end_row(&table);
    }
    return table_print(&table, format, stdout, error);
}

/* Other commands have a timing.csv and a search.csv too. */
static bool check_folder(const char *folder, Error *error)
{
    static const char *const names[] = {"grid.csv", "timing.csv", "search.csv", NULL};
    if (!folder_check_names(folder, names, error)) {
        return false;
    }
    if (folder_has(folder, "run.json") || folder_has(folder, "sweep.json")) {
        say("%s: warning: holds the results of runs, whose timing.csv and search.csv are replaced",
            folder);
    }
    return true;
}

static bool compare_neighborhoods(const Arguments *arguments, Error *error)
{
    Arena *arena = arguments->arena;
    const char *folder = option_value(arguments, &out_option);
    TableFormat format = FORMAT_TEXT;
    GridStudy study = {0};
    /* The folder comes before the searches, which can take minutes. */
    return read_table_format(arguments, &format, error) &&
           read_neighborhoods(arguments, &study, error) &&
           read_settings(arguments, &study.settings, error) &&
           read_map(arguments->operands.items[0], arena, &study, error) &&
           read_tasks(arguments, &study, error) && take_out_folder(arguments, error) &&
           (folder == NULL || check_folder(folder, error)) &&
           grid_study_run(&study, arena, error) &&
           (folder == NULL || grid_study_save(&study, folder, error)) &&
           print_summary(&study, format, arena, error);
}

const Subcommand grid_command = {
    .name = "grid",
    .operands = "MAP [SCEN]",
    .least_operands = 1,
    .most_operands = 2,
    .summary = "compare A* neighbourhoods on a Moving AI grid map",
    .details =
        "Searches a Moving AI .map of up to 4096 x 4096 cells, for the queries of a .scen file\n"
        "or for random solvable ones. Prints each neighbourhood's mean length, nodes expanded,\n"
        "turns and time, each also as a ratio to 3x3.",
    .options = (const Option *const[]){&neighborhood_option, &heuristic_option, &steering_option,
                                       &from_option, &to_option, &queries_option, &seed_option,
                                       &out_option, &format_option, NULL},
    .examples =
        (const char *const[]){
            "veer grid Berlin_0_256.map Berlin_0_256.map.scen --queries 100",
            "veer grid Berlin_0_256.map --from 9,25 --to 245,251 --heuristic euclidean --out "
            "berlin",
            NULL,
        },
    .run = compare_neighborhoods,
};
