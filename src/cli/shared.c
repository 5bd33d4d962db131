#include "cli/shared.h"

#include "formats/config_json.h"
#include "formats/openscenario/scenario_file.h"
#include "formats/override.h"
#include "formats/run_folder.h"
#include "io/folder.h"
#include "plugins/crash.h"
#include "plugins/external.h"
#include "report/run_table.h"
#include "sim/own_parts.h"
#include "sweep/out_folder.h"
#include "sweep/sweep_json.h"

const Option config_option = {"--config", "C", "configuration: a file or a built-in name", false};
const Option planner_option = {"--planner", "P",
                               "[LABEL=] a name, ./FILE.so, exec:COMMAND or serve:COMMAND", false};
const Option tracker_option = {"--tracker", "T", "tracker, named in the same ways as a planner",
                               false};
const Option model_option = {"--model", "M", "vehicle model to use", false};
const Option allow_code_option = {"--allow-code", NULL,
                                  "let the configuration files named here name code", false};
const Option set_option = {"--set", "KEY=VALUE", "change a scenario or configuration value", true};
const Option problem_option = {
    "--problem", "ID", "planning problem of a CommonRoad file, or all (default: its first)", false};
const Option ego_option = {"--ego", "NAME", "entity of an OpenSCENARIO file to drive (default Ego)",
                           false};
const Option seed_option = {"--seed", "N", "seed of the random streams (default 0)", false};
const Option require_option = {"--require", "EXPR", "exit 1 unless this holds, as 'success==1'",
                               true};
const Option timing_option = {"--timing", NULL, "also show the median and worst planning time",
                              false};
const Option out_option = {"--out", "DIR", "write the files into this folder", false};
const Option format_option = {"--format", "F", "text (default), csv, json, markdown or latex",
                              false};

bool read_table_format(const Arguments *arguments, TableFormat *format, Error *error)
{
    int choice = FORMAT_TEXT;
    bool known = option_choice(arguments, &format_option, table_format_names, &choice, error);
    *format = (TableFormat)choice;
    return known;
}

bool read_part_names(const Arguments *arguments, const Option *option, Words *names, Error *error)
{
    *names = option_values(arguments, option);
    return !option_repeats(arguments, option) || option_list(arguments, option, names, error);
}

/* Several are for the stacks of a sweep. */
static const char *only_part(const Arguments *arguments, const Option *option)
{
    Words names;
    return read_part_names(arguments, option, &names, &(Error){0}) && names.count == 1
               ? names.items[0]
               : NULL;
}

bool read_overrides(const Arguments *arguments, const char *planner, Job *job, Error *error)
{
    const Override parts[] = {
        {"planner.name", planner, planner_option.name},
        {"tracker.name", only_part(arguments, &tracker_option), tracker_option.name},
        {"model.name", only_part(arguments, &model_option), model_option.name},
        {PROBLEM_KEY, option_value(arguments, &problem_option), problem_option.name},
        {EGO_KEY, option_value(arguments, &ego_option), ego_option.name},
    };
    Words sets = option_values(arguments, &set_option);
    Override *overrides =
        ARENA_NEW(arguments->arena, Override, job->override_count + COUNT_OF(parts) + sets.count);
    if (overrides == NULL) {
        return fail_memory(error);
    }
    size_t count = 0;
    for (; count < job->override_count; count++) {
        overrides[count] = job->overrides[count];
    }
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i].value != NULL) {
            overrides[count++] = parts[i];
        }
    }
    for (size_t i = 0; i < sets.count; i++) {
        if (!override_parse(sets.items[i], set_option.name, arguments->arena, &overrides[count++],
                            error)) {
            return false;
        }
    }
    job->overrides = overrides;
    job->override_count = count;
    return true;
}

static bool admit(const Arguments *arguments, Role role, const char *name, Error *error)
{
    if (name_refers_to_code(name) && name_command(name) == NULL) {
        crash_watch();
    }
    return external_register(role, name, arguments->arena, error);
}

bool load_own_parts(const Arguments *arguments, Error *error)
{
    const Option *const options[] = {
        [ROLE_PLANNER] = &planner_option, [ROLE_TRACKER] = &tracker_option};
    bool loaded = true;
    for (Role role = 0; loaded && role < COUNT_OF(options); role++) {
        Words names;
        loaded = read_part_names(arguments, options[role], &names, error);
        for (size_t i = 0; loaded && i < names.count; i++) {
            loaded = admit(arguments, role, names.items[i], error);
        }
    }
    return loaded;
}

bool allow_code_of(const Arguments *arguments, const Document *config, Error *error)
{
    bool loaded = true;
    for (Role role = 0; option_given(arguments, &allow_code_option) && role < ROLE_COUNT; role++) {
        const char *name = config_part_name(config->root, role);
        loaded = loaded && (name == NULL || admit(arguments, role, name, error));
    }
    return loaded;
}

void say_ignored(unsigned ignored)
{
    if (ignored != 0) {
        say("note: ignoring CommonRoad's %s", commonroad_ignored_text(ignored).text);
    }
}

void say_xosc_left_out(size_t count)
{
    if (count > 0) {
        say("note: leaving out %zu .xosc file%s beside .json or .xml files; to take those too, "
            "name them, as DIR/*.xosc",
            count, count == 1 ? "" : "s");
    }
}

void say_other_version(const char *source, const char *version)
{
    if (version != NULL) {
        say("%s: warning: was run by veer %.40s, and this is veer " VEER_VERSION
            "; results may differ",
            source, version);
    }
}

bool check_run_folder(const char *folder, Error *error)
{
    if (folder != NULL && (folder_has(folder, SWEEP_FILE) || folder_has(folder, SEARCH_FILE) ||
                           folder_has(folder, "claims.csv"))) {
        return fail(error, "%s: already holds the results of many runs; use another --out", folder);
    }
    if (folder != NULL && folder_has(folder, "run.json")) {
        say("%s: replacing the run that was here", folder);
    }
    if (folder != NULL && folder_has(folder, "grid.csv")) {
        say("%s: warning: holds the results of grid, whose timing.csv and search.csv are replaced",
            folder);
    }
    return true;
}

bool read_seed(const Arguments *arguments, uint64_t *seed, Error *error)
{
    return option_count(arguments, &seed_option, 0, MAX_SEED, seed, error);
}

static bool parse_requirements(const Arguments *arguments,
                               bool (*parse)(const char *, Requirement *, Error *), bool rates,
                               Requirements *requirements, Error *error)
{
    Words texts = option_values(arguments, &require_option);
    *requirements = (Requirements){.items = ARENA_NEW(arguments->arena, Requirement, texts.count),
                                   .times = ARENA_NEW(arguments->arena, Requirement, texts.count)};
    if (requirements->items == NULL || requirements->times == NULL) {
        return fail_memory(error);
    }
    bool parsed = true;
    for (size_t i = 0; i < texts.count; i++) {
        Requirement one;
        parsed = parse(texts.items[i], &one, error) && parsed;
        if (one.is_rate && !rates) {
            parsed = fail(error, "--require %s: give this to 'veer check', with the results",
                          texts.items[i]);
        }
        if (one.plan_time != PLAN_TIME_NONE) {
            requirements->times[requirements->time_count++] = one;
        } else {
            requirements->items[requirements->count++] = one;
        }
    }
    return parsed;
}

bool read_requirements(const Arguments *arguments, bool rates, Requirements *requirements,
                       Error *error)
{
    return parse_requirements(arguments, requirement_parse, rates, requirements, error);
}

bool read_timed_requirements(const Arguments *arguments, Requirements *requirements, Error *error)
{
    return parse_requirements(arguments, requirement_parse_timed, false, requirements, error);
}

bool check_plan_times(const Requirements *requirements, const char *run, const Timing *timing,
                      Error *error)
{
    bool met = true;
    for (size_t i = 0; i < requirements->time_count; i++) {
        met = requirement_check_time(&requirements->times[i], run, timing, error) && met;
    }
    return met;
}

bool check_requirements(const Requirements *requirements, const char *run, const RunResult *result,
                        Error *error)
{
    bool met = true;
    for (size_t i = 0; i < requirements->count; i++) {
        const Requirement *requirement = &requirements->items[i];
        if (!requirement_holds(requirement, result)) {
            met = fail_with(error, STATUS_CHECK_FAILED, "%s: %s is not met: %s", run,
                            requirement->text, requirement_finding(requirement, result).text);
        }
    }
    return met;
}

bool print_run(Arena *arena, TableFormat format, const RunLabels *labels, const RunResult *result,
               const Requirements *requirements, Error *error)
{
    if (result->reason[0] != '\0') {
        say("%s: %s", labels->scenario, result->reason);
    }
    Table table = {.arena = arena};
    run_table(&table, format, labels, result);
    return table_print(&table, format, stdout, error) &&
           check_requirements(requirements, labels->scenario, result, error);
}
