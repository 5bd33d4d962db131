#include "cli/report.h"
#include "cli/shared.h"
#include "formats/config_json.h"
#include "formats/run_folder.h"
#include "io/folder.h"
#include "io/xml.h"
#include "plugins/crash.h"
#include "plugins/external.h"
#include "sweep/code_files.h"
#include "sweep/sweep_json.h"

static const Option row_option = {"--row", "N", "repeat run N of the sweep in the folder SCENARIO",
                                  false};

static bool load_row(const Arguments *arguments, const char *folder, Job *job, Error *error)
{
    Arena *arena = arguments->arena;
    Sweep *sweep = ARENA_NEW(arena, Sweep, 1);
    SweepPoint *point = ARENA_NEW(arena, SweepPoint, 1);
    uint64_t run = 0;
    if (sweep == NULL || point == NULL) {
        return fail_memory(error);
    }
    if (!sweep_load(folder, arena, sweep, error) ||
        !option_count(arguments, &row_option, 0, sweep_runs(sweep) - 1, &run, error)) {
        return false;
    }
    /* Only this run's planner has to be at hand, and preparing the run says if it is not. */
    sweep_resolve(sweep, &(Error){0});
    sweep_point(sweep, run, point);
    if (scene_load(&sweep->scenes.items[point->scene], arena, job, error) != SCENE_LOADED) {
        return false;
    }
    if (!text_same(sweep->version, VEER_VERSION)) {
        job->other_version = sweep->version;
    }
    /* As in that release's run.json. CommonRoad's cars never scale. */
    if (text_same(sweep->version, "0.1.0") && !is_xml(job->scenario.text)) {
        static const Override listed = {"ego.vehicle.scale_defaults", "false", SWEEP_FILE};
        point->last_sets = &listed;
        point->last_set_count = 1;
    }
    const Stack *stack = &sweep->stacks[point->stack];
    const cJSON *code = NULL;
    if (!code_files(sweep, stack, arena, &code)) {
        return fail_memory(error);
    }
    const char *changed = code_files_difference(stack->code, code);
    if (changed != NULL) {
        say("%s: warning: has changed since the sweep; results may differ", changed);
    }
    return sweep_job(sweep, point, job, arena, error);
}

/* A program's stored run may hold keys of the parts that it was compared with. */
static bool allow_stored_keys(const Job *job, Error *error)
{
    bool whole = true;
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const cJSON *part = json_member(job->config.root, roles[role].key);
        for (const cJSON *key = cJSON_IsObject(part) ? part->child : NULL; key != NULL;
             key = key->next) {
            whole = whole && external_allow_key(role, key->string);
        }
        for (size_t i = 0; i < job->override_count; i++) {
            const char *name = role_key(job->overrides[i].key, role);
            whole = whole && (name == NULL || external_allow_key(role, name));
        }
    }
    return whole || fail_memory(error);
}

static bool read_job(const Arguments *arguments, Job *job, Error *error)
{
    const char *scenario = arguments->operands.items[0];
    const char *config = option_value(arguments, &config_option);
    bool is_row = option_given(arguments, &row_option);
    if (!is_row && folder_has(scenario, SWEEP_FILE)) {
        return fail(error, "%s: holds a sweep; add --row N to repeat one of its runs", scenario);
    }
    if (!is_row && folder_has(scenario, "run.json") &&
        !builtin_find(BUILTIN_SCENARIOS, scenario, &(Builtin){0})) {
        return fail(error, "%s: is a folder; name the run.json in it to repeat that run", scenario);
    }
    return (is_row ? load_row(arguments, scenario, job, error)
                   : job_load(job, scenario, arguments->arena, error)) &&
           (config == NULL || config_load(config, arguments->arena, &job->config, error)) &&
           ((is_row && config == NULL) || allow_code_of(arguments, &job->config, error)) &&
           (config != NULL || allow_stored_keys(job, error)) &&
           read_overrides(arguments, option_value(arguments, &planner_option), job, error) &&
           read_seed(arguments, &job->seed, error);
}

static bool run(const Arguments *arguments, Error *error)
{
    TableFormat format = FORMAT_TEXT;
    Requirements requirements;
    Error warnings = {0};
    Job job = {.warnings = &warnings};
    Setup setup;
    const char *folder = option_value(arguments, &out_option);
    if (!read_table_format(arguments, &format, error) ||
        !read_timed_requirements(arguments, &requirements, error) ||
        !read_job(arguments, &job, error) || !job_prepare(&job, arguments->arena, &setup, error) ||
        !take_out_folder(arguments, error) || !check_run_folder(folder, error)) {
        return false;
    }
    say_other_version(arguments->operands.items[0], job.other_version);
    say_faults(&warnings);
    say_ignored(commonroad_ignored(job.scenario.text));

    crash_note_run(setup.scenario.name, CRASH_NO_ROW);
    RunResult result;
    Timing timing = {0};
    if (folder != NULL
            ? !run_and_save(&setup, folder, &timing, &result, error)
            : !simulate(&setup, NULL, requirements.time_count > 0 ? &timing : NULL, &result) &&
                  !fail_memory(error)) {
        return false;
    }
    RunLabels labels = run_labels(&setup);
    if (!external_check(error)) {
        return false;
    }
    bool met = print_run(arguments->arena, format, &labels, &result, &requirements, error);
    return check_plan_times(&requirements, labels.scenario, &timing, error) && met;
}

static bool run_and_report(const Arguments *arguments, Error *error)
{
    return with_report(run, arguments, error);
}

const Subcommand run_command = {
    .name = "run",
    .operands = "SCENARIO",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "run one scenario and print its metrics",
    .details = "Runs one scenario in closed loop and prints its metrics. SCENARIO is a file, a\n"
               "built-in name, or the run.json of an earlier run, which is then repeated.\n"
               "Later wins: defaults, --config, --planner, --tracker and --model, --set.",
    .options =
        (const Option *const[]){&config_option, &planner_option, &tracker_option, &model_option,
                                &allow_code_option, &set_option, &problem_option, &ego_option,
                                &seed_option, &require_option, &row_option, &out_option,
                                &report_option, &format_option, NULL},
    .examples =
        (const char *const[]){
            "veer run parked-cars --config lu --out out/parked",
            "veer run parked-cars --planner pfbm --set 'ego.speed=60 km/h' --require 'success==1'",
            "veer run out/parked/run.json --format csv",
            NULL,
        },
    .run = run_and_report,
};
