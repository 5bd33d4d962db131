#include "studies/search/tune.h"

#include <string.h>

#include "cli/search_command.h"
#include "formats/override.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/output.h"
#include "report/search_table.h"
#include "studies/search/best_config.h"

static const Option minimize_option = {"--minimize", "METRIC", "the metric whose mean is to be low",
                                       false};
static const Option maximize_option = {"--maximize", "METRIC", "or high, as score", false};
static const Option holdout_option = {"--holdout", "SHARE",
                                      "of the scenes, to test on (default 0.5)", false};

enum {
    DEFAULT_BUDGET = 1000
};

static bool names_suite(const char *operand)
{
    if (!path_is_file(operand)) {
        /* A folder of results is often named after the suite that was run into it. */
        return builtin_find(BUILTIN_SUITES, operand, &(Builtin){0}) &&
               (!path_is_folder(operand) || folder_has(operand, SEARCH_FILE) ||
                folder_has(operand, SUMMARY_FILE));
    }
    Arena arena = {0};
    Document document;
    bool found = path_is_regular(operand) && !text_starts_with(operand, "/dev/") &&
                 document_load(operand, BUILTIN_SUITES, "suite", &arena, &document, &(Error){0}) &&
                 is_suite(document.root);
    arena_free(&arena);
    return found;
}

static bool check_keys(const Sweep *sweep, bool has_suite, Error *error)
{
    for (const Axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
        bool is_of_stack =
            role_key(axis->key, ROLE_PLANNER) != NULL || role_key(axis->key, ROLE_TRACKER) != NULL;
        if (!override_is_config(&(Override){.key = axis->key})) {
            return fail(error,
                        "--sample %s: is a key of the scenario, and tune makes a configuration; "
                        "sample planner.NAME or tracker.NAME, or use 'veer limit'",
                        axis->spec);
        }
        if (has_suite && !is_of_stack) {
            return fail(
                error,
                "--sample %s: a suite fixes sim and model; sample planner.NAME or tracker.NAME",
                axis->spec);
        }
    }
    return true;
}

/* Those that it scores. The stack must fit each test, or its misfit would pass for a low score. */
static bool add_suite_scenes(Sweep *sweep, const Suite *suite, Arena *arena, Error *error)
{
    SweepScenes *scenes = &sweep->scenes;
    SweepScene *items = ARENA_NEW(arena, SweepScene, scenes->count + suite->scenes.count);
    if (items == NULL) {
        return fail_memory(error);
    }
    scenes->items = memcpy(items, scenes->items, scenes->count * sizeof *items);
    const SweepScene *next = suite->scenes.items;
    for (const SuiteTest *test = suite->tests; test < suite->tests + suite->test_count; test++) {
        const size_t first = scenes->count;
        for (size_t i = 0; i < test->scene_count; i++) {
            items[scenes->count] = *next++;
            scenes->count += test->scenes[i].is_scored;
        }
        const SearchPoint plain = search_point(first, 0, "");
        Arena scratch = {0};
        Setup setup;
        bool fits =
            first == scenes->count || search_point_prepare(sweep, &plain, &scratch, &setup, error);
        arena_free(&scratch);
        if (!fits) {
            return false;
        }
    }
    return true;
}

static bool read_scenes(const Arguments *arguments, Sweep *sweep, Error *error)
{
    const Words all = arguments->operands;
    Arguments plain = *arguments;
    Words suites = {ARENA_NEW(arguments->arena, const char *, all.count), 0};
    plain.operands = (Words){ARENA_NEW(arguments->arena, const char *, all.count), 0};
    if (suites.items == NULL || plain.operands.items == NULL) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < all.count; i++) {
        Words *kind = names_suite(all.items[i]) ? &suites : &plain.operands;
        kind->items[kind->count++] = all.items[i];
    }
    if (!read_sweep(&plain, sweep, error) || !check_keys(sweep, suites.count > 0, error)) {
        return false;
    }
    if (sweep->stack_count > 1) {
        return fail(
            error,
            "tune takes one planner, tracker, model and configuration; run it once for each");
    }
    for (size_t i = 0; i < suites.count; i++) {
        Suite suite;
        for (size_t k = 0; k < i; k++) {
            if (strcmp(suites.items[k], suites.items[i]) == 0) {
                return fail(error, "%s: the suite is named twice; drop one", suites.items[i]);
            }
        }
        if (!suite_load(suites.items[i], false, arguments->arena, &suite, error) ||
            !add_suite_scenes(sweep, &suite, arguments->arena, error)) {
            return false;
        }
    }
    return (sweep->scenes.count > 0 ||
            fail(error, "%s: has no scene that is scored", all.items[0])) &&
           sweep_count(sweep, error);
}

static bool read_objective(const Arguments *arguments, Objective *objective, Error *error)
{
    objective->maximizes = option_given(arguments, &maximize_option);
    if (objective->maximizes == option_given(arguments, &minimize_option)) {
        return fail(
            error,
            "tune needs one of --minimize METRIC and --maximize METRIC, as --maximize score");
    }
    const Option *option = objective->maximizes ? &maximize_option : &minimize_option;
    Suggestion suggestion = {.typed = option_value(arguments, option)};
    objective->metric = metric_find(suggestion.typed);
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        suggestion_offer(&suggestion, metric_info[metric].name);
    }
    if (objective->metric == METRIC_COMMONROAD_FAULT) {
        return fail(error, "%s %s: is a word; use --maximize commonroad_valid", option->name,
                    suggestion.typed);
    }
    return objective->metric < METRIC_COUNT ||
           fail(error, "%s %s: no metric is called that; %s", option->name, suggestion.typed,
                suggestion_advice(&suggestion));
}

static bool read_plan(const Arguments *arguments, const Sweep *sweep, uint64_t *budget,
                      TunePlan *plan, Error *error)
{
    const char *text = option_value(arguments, &holdout_option);
    double share = 0.5;
    if (text != NULL && !(quantity_parse(text, UNIT_NONE, &share) && share >= 0 && share < 1)) {
        return fail(error, "--holdout %s: expected a share from 0 to below 1, as 0.3", text);
    }
    return option_count(arguments, &budget_option, 1, MAX_RUNS, budget, error) &&
           tune_plan(sweep, *budget, share, arguments->arena, plan, error);
}

/* For the report: the best values as rows of text, and the runs that were kept. */
static bool record_tuning(cJSON *record, const Sweep *sweep, const Tuning *tuning, Arena *arena)
{
    Table table = {.arena = arena};
    best_values_table(&table, sweep, tuning);
    cJSON *keys = cJSON_AddArrayToObject(record, "keys");
    cJSON *replays = cJSON_AddArrayToObject(record, "replays");
    bool whole = !table.broken;
    for (size_t row = table.width; whole && row < table.count; row += table.width) {
        cJSON *key = cJSON_CreateObject();
        whole = json_push(keys, key);
        for (size_t i = 0; whole && i < table.width; i++) {
            whole = write_text(key, table.cells[i].text, table.cells[row + i].text);
        }
    }
    for (size_t i = 0; whole && i < tuning->replay_count; i++) {
        const TuneReplay *kept = &tuning->replays[i];
        cJSON *replay = cJSON_CreateObject();
        whole = json_push(replays, replay) &&
                write_text(replay, "scenario", sweep->scenes.items[kept->scene].name) &&
                json_put(replay, "default", json_number((double)kept->runs[0])) &&
                json_put(replay, "tuned", json_number((double)kept->runs[1]));
    }
    return whole;
}

static bool save_tuning(SearchCommand *command, const Objective *objective, const Tuning *tuning,
                        Error *error)
{
    const Sweep *sweep = command->search.sweep;
    Arena *arena = command->arguments->arena;
    if (command->folder == NULL) {
        return true;
    }
    Table contrasts = {.arena = arena};
    Table settings = {.arena = arena};
    tuning_table(&contrasts, objective, tuning);
    settings_table(&settings, sweep, objective, tuning);
    const char *description =
        arena_printf(arena, "Tuned to %s %s; %s.", objective->maximizes ? "maximize" : "minimize",
                     metric_info[objective->metric].name, search_command_conclusion(command));
    if (description == NULL || !record_tuning(command->log.record, sweep, tuning, arena) ||
        !write_text(command->log.record, "metric", metric_info[objective->metric].name)) {
        return fail_memory(error);
    }
    const char *best = best_config_text(sweep, &tuning->best, description, arena, error);
    return best != NULL && output_text(command->folder, BEST_FILE, best, error) &&
           search_command_save(command, TUNING_FILE, &contrasts, error) &&
           search_command_save(command, SETTINGS_FILE, &settings, error);
}

/* A script gets one table, and the values from best.json. */
static bool print_tuning(const SearchCommand *command, const Objective *objective,
                         const Tuning *tuning, Error *error)
{
    Table values = {.arena = command->arguments->arena};
    Table contrasts = {.arena = command->arguments->arena};
    best_values_table(&values, command->search.sweep, tuning);
    tuning_table(&contrasts, objective, tuning);
    return (!format_is_for_people(command->format) ||
            (table_print(&values, command->format, stdout, error) && puts("") >= 0)) &&
           table_print(&contrasts, command->format, stdout, error);
}

/* Few stacks succeed on all of a suite, so the default requirement fails only if it is never met.
 */
static bool check_best(const Arguments *arguments, const Tuning *tuning, Error *error)
{
    const double cases = (double)(tuning->tuning.cases + tuning->testing.cases);
    const double met = round(tuning->tuning.met.after * (double)tuning->tuning.cases +
                             tuning->testing.met.after * (double)tuning->testing.cases);
    return (option_given(arguments, &require_option) ? met == cases : met > 0) ||
           fail_with(error, STATUS_CHECK_FAILED,
                     "the best setting meets the requirements in %.0f of %.0f runs", met, cases);
}

static bool search_for_best(const Arguments *arguments, Error *error)
{
    static const char *const own_files[] = {BEST_FILE, TUNING_FILE, SETTINGS_FILE, NULL};
    Sweep sweep;
    SearchCommand command;
    Objective objective;
    TunePlan plan;
    Tuning tuning;
    uint64_t budget = DEFAULT_BUDGET;
    if (!read_objective(arguments, &objective, error) || !read_scenes(arguments, &sweep, error) ||
        !search_command_read(&command, arguments, &sweep, error) ||
        !read_plan(arguments, &sweep, &budget, &plan, error)) {
        return false;
    }
    bool done =
        search_command_open(&command, own_files, budget, error) &&
        tune(&command.search, &objective, &plan, &tuning, error) &&
        (tuning_sentences(command.sentences, &objective, &plan, &tuning) || fail_memory(error)) &&
        save_tuning(&command, &objective, &tuning, error);
    return search_command_close(&command, done, "A search for the best setting", error) && done &&
           print_tuning(&command, &objective, &tuning, error) &&
           search_command_conclude(&command, true, error) && check_best(arguments, &tuning, error);
}

static bool tune_and_report(const Arguments *arguments, Error *error)
{
    return with_report(search_for_best, arguments, error);
}

const Subcommand tune_command = {
    .name = "tune",
    .operands = "SCENARIO...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "search a stack's parameters for the best setting, and test it",
    .details =
        "Searches the ranges of --sample for the setting that meets the requirements most often\n"
        "(success==1 unless --require says otherwise), and then has the best mean of the metric.\n"
        "A SCENARIO may be a folder or a suite. Part of the scenes is held out, to test the best\n"
        "against the default. DIR/best.json is a configuration for --config.",
    .options = (const Option *const[]){&search_sample_option, &minimize_option, &maximize_option,
                                       &budget_option, &holdout_option, &seeds_option,
                                       &planners_option, &configs_option, SEARCH_OPTIONS, NULL},
    .examples =
        (const char *const[]){
            "veer tune single-obstacle --planner hpfsm --sample planner.max_lat_accel=1:3 "
            "--minimize max_jerk --budget 20",
            NULL,
        },
    .run = tune_and_report,
};
