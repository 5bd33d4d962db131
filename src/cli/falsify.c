#include "studies/search/falsify.h"

#include <inttypes.h>
#include <string.h>

#include "cli/search_command.h"
#include "formats/linked_files.h"
#include "io/input.h"
#include "report/search_table.h"
#include "sim/own_parts.h"
#include "studies/search/counterexample.h"

static const Option avoided_by_option = {"--baseline", "B",
                                         "count only failures that this stack avoids", false};
static const Option max_failures_option = {"--max-failures", "N",
                                           "stop a scenario and stack at N (default 10)", false};

enum {
    DEFAULT_BUDGET = 1000,
    DEFAULT_SHARE = 100, /* the least for each scenario and stack, unless --budget says otherwise */
    DEFAULT_MAX_FAILURES = 10
};

/* The command's arguments, as if an option had been given just these values. */
static bool replace_option(Arguments *arguments, const Option *option, Words values, Error *error)
{
    size_t count = 0;
    while (arguments->options[count] != NULL) {
        count++;
    }
    Words *all = ARENA_NEW(arguments->arena, Words, count);
    for (size_t i = 0; all != NULL && i < count; i++) {
        all[i] =
            text_same(arguments->options[i]->name, option->name) ? values : arguments->values[i];
    }
    arguments->values = all;
    return all != NULL || fail_memory(error);
}

/* A path with a folder in it is a library's, unless it is that of a JSON file. */
static bool names_config(const char *name)
{
    if (name_refers_to_code(name)) {
        return name_command(name) == NULL && text_ends_with(name, ".json");
    }
    return role_find(ROLE_PLANNER, name) == NULL &&
           (path_is_file(name) || builtin_find(BUILTIN_CONFIGS, name, &(Builtin){0}));
}

/* A configuration stands by itself, and a planner takes the first --config. Both take the first
 * --tracker and --model. */
static bool add_baseline(const Arguments *arguments, Sweep *sweep, Error *error)
{
    const Words name = option_values(arguments, &baseline_option);
    const bool is_config = names_config(name.items[0]);
    Words configs = option_values(arguments, &configs_option);
    configs.count = configs.count > 0;
    Arguments alone = *arguments;
    Sweep *own = ARENA_NEW(arguments->arena, Sweep, 1);
    Stack *stacks = ARENA_NEW(arguments->arena, Stack, sweep->stack_count + 1);
    if (own == NULL || stacks == NULL) {
        return fail_memory(error);
    }
    if (!replace_option(&alone, &planners_option, is_config ? (Words){NULL, 0} : name, error) ||
        !replace_option(&alone, &configs_option, is_config ? name : configs, error) ||
        !load_own_parts(&alone, error) || !read_sweep_options(&alone, own, error)) {
        return false;
    }
    const char *planner = own->stacks[0].planner;
    if (planner != own->stacks[own->stack_count - 1].planner ||
        (!is_config && role_find(ROLE_PLANNER, planner) == NULL)) {
        return fail(error, "--baseline %s: expected one planner or configuration; %s",
                    name.items[0], role_advice(ROLE_PLANNER, name.items[0]).text);
    }
    sweep->stacks = memcpy(stacks, sweep->stacks, sweep->stack_count * sizeof *stacks);
    sweep->baseline = sweep->stack_count++;
    Stack *baseline = &stacks[sweep->baseline];
    *baseline = own->stacks[0];
    if (own->stack_count > 1) { /* it was named after its tracker or model */
        baseline->name = name_shown(name.items[0], arguments->arena);
    }
    return (baseline->name != NULL || fail_memory(error)) && sweep_resolve(sweep, error);
}

/* Unlike a sweep's, the baseline need not be among the stacks. */
static bool read_sweep_with_baseline(const Arguments *arguments, Sweep *sweep, Error *error)
{
    Arguments plain = *arguments;
    return replace_option(&plain, &baseline_option, (Words){NULL, 0}, error) &&
           read_sweep(&plain, sweep, error) &&
           (read_baseline(arguments, sweep, &(Error){0}) || add_baseline(arguments, sweep, error));
}

/* A stack that could never run would pass for one that never fails. */
static bool check_stacks_run(const Sweep *sweep, Error *error)
{
    for (uint64_t pair = 0; pair < sweep->scenes.count * sweep->stack_count; pair++) {
        Error first = {0};
        bool ready = false;
        for (uint64_t sample = 0; !ready && sample < sweep->groups_per_scene; sample++) {
            Arena arena = {0};
            Setup setup;
            uint64_t group = pair / sweep->stack_count * sweep->groups_per_scene + sample;
            ready = sweep_prepare(sweep, group * sweep->stack_count + pair % sweep->stack_count,
                                  &arena, &setup, sample == 0 ? &first : &(Error){0});
            arena_free(&arena);
        }
        if (!ready) {
            return fail_with_faults(error, &first);
        }
    }
    return true;
}

static bool read_request(const SearchCommand *command, FalsifyRequest *request, Error *error)
{
    const Sweep *sweep = command->search.sweep;
    const size_t targets = falsify_target_count(sweep);
    uint64_t max_failures = DEFAULT_MAX_FAILURES;
    request->budget = (uint64_t)greater(DEFAULT_BUDGET, DEFAULT_SHARE * (double)targets);
    if (targets == 0) {
        return fail(
            error,
            "--baseline %s: is the only stack; add the one to search with --planner or --config",
            sweep->stacks[0].name);
    }
    if (command->search.requirement_count > MAX_FALSIFIED_REQUIREMENTS) {
        return fail(error, "--require: past the limit of %d in falsify",
                    MAX_FALSIFIED_REQUIREMENTS);
    }
    if (!option_count(command->arguments, &budget_option, 1, MAX_RUNS, &request->budget, error) ||
        !option_count(command->arguments, &max_failures_option, 1, MAX_FAILURES, &max_failures,
                      error)) {
        return false;
    }
    request->max_failures = (size_t)max_failures;
    return (request->budget >= falsify_least_budget(sweep) ||
            fail(error,
                 "--budget %" PRIu64 ": to find a failure and repeat it takes at least %" PRIu64
                 " runs here; give more",
                 request->budget, falsify_least_budget(sweep))) &&
           check_stacks_run(sweep, error);
}

/* Else a search would pass in which nothing was tried, or in which a broken baseline hid every
 * failure. */
static bool check_runs_count(const Search *search, const Findings *findings, size_t count,
                             Error *error)
{
    bool all_count = true;
    for (const Findings *own = findings; own < findings + count; own++) {
        const uint64_t *verdicts = own->verdicts;
        const char *scene = search->sweep->scenes.items[own->scene].source;
        const char *stack = search->sweep->stacks[own->stack].name;
        if (verdicts[TRIAL_UNJUDGED] > 0 && own->failure_count == 0) {
            all_count = fail(
                error,
                "%s: %s fails where the baseline ends in error; mend that, or drop --baseline: %s",
                scene, stack, own->baseline_error);
        } else if (verdicts[TRIAL_HOLDS] + verdicts[TRIAL_FAILS] + verdicts[TRIAL_SHARED] == 0) {
            all_count = fail(
                error, "%s: no run of %s counts; %s", scene, stack,
                verdicts[TRIAL_REFUSED] > 0
                    ? own->refusal
                    : "each starts in contact or off the road, so change the ranges of --sample");
        }
    }
    return all_count;
}

static bool save_findings(SearchCommand *command, const Findings *findings, size_t count,
                          Error *error)
{
    Table table = {.arena = command->arguments->arena};
    findings_table(&table, FORMAT_CSV, &command->search, findings, count);
    return (findings_sentences(command->sentences, &command->search, findings, count) ||
            fail_memory(error)) &&
           counterexamples_save(&command->search, findings, count, error) &&
           search_command_save(command, FINDINGS_FILE, &table, error);
}

static bool search_for_failures(const Arguments *arguments, Error *error)
{
    Sweep sweep;
    SearchCommand command;
    FalsifyRequest request;
    if (!read_sweep_with_baseline(arguments, &sweep, error) ||
        !search_command_read(&command, arguments, &sweep, error) ||
        !read_request(&command, &request, error) ||
        (command.folder != NULL && !counterexamples_check(command.folder, error))) {
        return false;
    }
    const size_t count = falsify_target_count(&sweep);
    const Findings *findings =
        search_command_open(&command, (const char *const[]){FINDINGS_FILE, NULL}, request.budget,
                            error)
            ? falsify(&command.search, &request, error)
            : NULL;
    if (!search_command_close(&command,
                              findings != NULL && save_findings(&command, findings, count, error),
                              "A search for failures", error) ||
        findings == NULL) {
        return false;
    }
    Table table = {.arena = arguments->arena};
    findings_table(&table, command.format, &command.search, findings, count);
    bool has_failed = false;
    for (size_t i = 0; i < count; i++) {
        has_failed = has_failed || findings[i].failure_count > 0;
    }
    return table_print(&table, command.format, stdout, error) &&
           check_runs_count(&command.search, findings, count, error) &&
           search_command_conclude(&command, !has_failed, error);
}

static bool falsify_and_report(const Arguments *arguments, Error *error)
{
    return with_report(search_for_failures, arguments, error);
}

const Subcommand falsify_command = {
    .name = "falsify",
    .operands = "SCENARIO...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "search the sampled keys for runs that break a requirement",
    .details =
        "Searches the ranges of --sample for runs that break a requirement, success==1 unless\n"
        "--require says otherwise. Each distinct failure is simplified, and saved in\n"
        "DIR/counterexamples for 'veer run'. Exits 1 if there is one. To find none proves nothing.",
    .options = (const Option *const[]){&search_sample_option, &budget_option, &max_failures_option,
                                       &planners_option, &configs_option, &avoided_by_option,
                                       SEARCH_OPTIONS, NULL},
    .examples =
        (const char *const[]){
            "veer falsify single-obstacle --planner hpfsm --sample ego.speed=10:20 --budget 30",
            NULL,
        },
    .run = falsify_and_report,
};
