#include "formats/run_folder.h"

#include <string.h>
#include <unistd.h>

#include "formats/commonroad/commonroad.h"
#include "formats/commonroad/solution.h"
#include "formats/config_json.h"
#include "formats/recorder.h"
#include "formats/results.h"
#include "formats/scenario_json.h"
#include "io/csv_writer.h"
#include "io/output.h"
#include "io/ownership.h"
#include "sim/workload.h"

/* run.json is renamed into place last, so a folder that has one is complete. */
enum {
    TRAJECTORY,
    OBSTACLES,
    PLANS,
    METRICS,
    TIMING,
    SOLUTION,
    ERRORS,
    DETAILS,
    RECORD = DETAILS + MAX_DETAILS,
    FILES
};

static const char solution_file[] = "solution.xml";
static const char errors_file[] = "program_stderr.txt";

static void name_common_files(const char *names[FILES])
{
    names[TRAJECTORY] = "trajectory.csv";
    names[OBSTACLES] = "obstacles.csv";
    names[PLANS] = "plans.csv";
    names[METRICS] = "metrics.csv";
    names[TIMING] = "timing.csv";
    names[RECORD] = "run.json";
}

static void name_files(const Setup *setup, const char *names[FILES])
{
    name_common_files(names);
    names[SOLUTION] = has_solution(&setup->scenario) ? solution_file : NULL;
    names[ERRORS] = config_has_program(&setup->config) ? errors_file : NULL;
    const PlannerDetail *details = config_planner(&setup->config)->details;
    for (size_t i = 0; details != NULL && i < MAX_DETAILS && details[i].file != NULL; i++) {
        names[DETAILS + i] = details[i].file;
    }
}

bool is_run_file(const char *name)
{
    const char *names[FILES] = {[SOLUTION] = solution_file, [ERRORS] = errors_file};
    name_common_files(names);
    bool found = false;
    for (size_t i = 0; i < FILES; i++) {
        found = found || (names[i] != NULL && strcmp(names[i], name) == 0);
    }
    for (const PartInfo *const *part = planner_registry; *part != NULL; part++) {
        const PlannerDetail *detail = ((const PlannerType *)*part)->details;
        for (; detail != NULL && detail->file != NULL; detail++) {
            found = found || strcmp(detail->file, name) == 0;
        }
    }
    return found;
}

/* What an earlier run leaves, and would be mistaken for the next one's. */
static bool is_of_earlier_run(const char *name)
{
    return is_run_file(name) || strcmp(name, "report.html") == 0;
}

/* The names without their gaps, ending with NULL. */
static void list_names(const char *const names[FILES], const char *list[FILES + 1])
{
    for (size_t i = 0; i < FILES; i++) {
        *list = names[i];
        list += names[i] != NULL;
    }
    *list = NULL;
}

static bool put_other_problems(cJSON *scenario, const Setup *setup)
{
    if (setup->other_problem_count == 0) {
        return true;
    }
    cJSON *list = cJSON_AddArrayToObject(json_member(scenario, "commonroad"), OTHER_PROBLEMS_KEY);
    bool whole = list != NULL;
    for (size_t i = 0; whole && i < setup->other_problem_count; i++) {
        whole = json_push(list, scenario_write(&setup->other_problems[i].scenario));
    }
    return whole;
}

static bool put_record(FILE *file, const Setup *setup, Arena *arena)
{
    cJSON *record = json_own(cJSON_CreateObject(), arena);
    bool whole = json_put(record, "format", json_number(FORMAT_VERSION)) &&
                 write_text(record, "version", VEER_VERSION) &&
                 json_put(record, "seed", json_number((double)setup->seed)) &&
                 json_put(record, "scenario", scenario_write(&setup->scenario)) &&
                 put_other_problems(json_member(record, "scenario"), setup) &&
                 json_put(record, "config", config_write(&setup->config));
    const char *text = whole ? json_print(record, arena) : NULL;
    if (text != NULL) {
        fputs(text, file);
    }
    return text != NULL;
}

static void put_table(FILE *file, ResultRow header, ResultRow row)
{
    csv_put_row(file, header.cells, header.count);
    csv_put_row(file, row.cells, row.count);
}

static bool record_run(const Setup *setup, const Output *files, Timing *timing, RunResult *result,
                       Arena *arena)
{
    Recorder recorder = {
        .setup = setup,
        .trajectory = files[TRAJECTORY].file,
        .obstacles = files[OBSTACLES].file,
        .plans = files[PLANS].file,
        .solution = files[SOLUTION].file,
        .errors = files[ERRORS].file,
    };
    for (size_t i = 0; i < MAX_DETAILS; i++) {
        recorder.details[i] = files[DETAILS + i].file;
    }
    if (!recorder_start(&recorder, arena) || !simulate(setup, &recorder.watcher, timing, result)) {
        return false;
    }
    recorder_finish(&recorder);
    if (recorder.solution != NULL) {
        solution_end(recorder.solution);
    }
    RunLabels labels = run_labels(setup);
    put_table(files[METRICS].file, result_header(NULL, 0), result_row(&labels, NULL, 0, result));
    put_table(files[TIMING].file, timing_header(NULL, 0), timing_row(&labels, NULL, 0, timing));
    return true;
}

static bool run_into(const Setup *setup, const char *folder, bool saves_success, Timing *timing,
                     RunResult *result, Error *error)
{
    const char *names[FILES + 1] = {NULL};
    const char *written[FILES + 1];
    name_files(setup, names);
    list_names(names, written);
    if (!workload_check_files(setup, 1, folder, error) ||
        !folder_check_names(folder, written, error) ||
        !folder_check_files(folder, is_of_earlier_run, NULL, error) ||
        !folder_make(folder, error)) {
        return false;
    }

    Arena arena = {0};
    Output *files = ARENA_NEW(&arena, Output, FILES);
    if (files == NULL) {
        return fail_memory(error);
    }
    bool open = true;
    for (size_t i = 0; open && i < FILES; i++) {
        open = names[i] == NULL || output_open(&files[i], folder, names[i], error);
    }
    if (open && !(put_record(files[RECORD].file, setup, &arena) &&
                  record_run(setup, files, timing, result, &arena))) {
        fail_memory(error);
    }
    bool done = true;
    if (error->count == 0 && !saves_success && result->outcome == OUTCOME_SUCCESS) {
        outputs_close(files, FILES, &(Error){.count = 1}); /* a fault makes it drop them */
        rmdir(folder);
    } else {
        done = outputs_close(files, FILES, error) &&
               folder_remove_own(folder, is_of_earlier_run, written, error);
    }
    arena_free(&arena);
    return done;
}

bool run_and_save(const Setup *setup, const char *folder, Timing *timing, RunResult *result,
                  Error *error)
{
    return run_into(setup, folder, true, timing, result, error);
}

bool run_and_save_failure(const Setup *setup, const char *folder, Timing *timing, RunResult *result,
                          Error *error)
{
    return run_into(setup, folder, false, timing, result, error);
}

bool is_run_record(const Document *document)
{
    return cJSON_IsObject(json_member(document->root, "scenario"));
}

/* A record that does not say whether defaults follow the vehicle is from before they did. What it
 * leaves out had the listed value. */
static bool keep_listed_defaults(cJSON *scenario)
{
    cJSON *vehicle = json_member(json_member(scenario, "ego"), "vehicle");
    return !cJSON_IsObject(vehicle) || json_member(vehicle, "scale_defaults") != NULL ||
           json_put(vehicle, "scale_defaults", cJSON_CreateFalse());
}

bool run_record_split(const Document *record, Document *scenario, Document *config, uint64_t *seed,
                      Error *error)
{
    typedef struct {
        double seed;
    } Header;
    static const Param params[] = {
        PARAM_REAL(Header, seed, UNIT_NONE, 0, 0, MAX_SEED, CHOSEN, ""),
        PARAM_END,
    };
    static const char *const others[] = {"format", "version", "scenario", "config", NULL};
    const Reader reader = {.source = record->source, .error = error};
    cJSON *root = record->root;
    Header header;
    if (!read_format(&reader, root, NULL) ||
        !read_params(&reader, root, NULL, params, &header, others)) {
        return false;
    }
    if (!cJSON_IsObject(json_member(root, "config"))) {
        return read_fault(&reader, AT_KEY(NULL, "config"), "expected the run's configuration");
    }
    *seed = (uint64_t)header.seed;
    *scenario = *config = *record;
    scenario->root = json_member(root, "scenario");
    config->root = json_member(root, "config");
    return keep_listed_defaults(scenario->root) || fail_memory(error);
}
