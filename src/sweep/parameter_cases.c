#include "sweep/parameter_cases.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "formats/openscenario/scenario_file.h"

enum {
    NOTED_SCENES = 100
};

static bool read_grid(const Reader *reader, const cJSON *list, const Axis *leader, Axis *axis)
{
    const size_t count = cJSON_IsArray(list) ? (size_t)cJSON_GetArraySize(list) : 0;
    const char **values = reader_alloc(reader, count, sizeof *values);
    if (values == NULL) {
        return false;
    }
    *axis = (Axis){.spec = list->string,
                   .key = list->string,
                   .listed = values,
                   .is_distributed = true,
                   .follows = axis != leader};
    for (const cJSON *item = list->child; count > 0 && cJSON_IsString(item); item = item->next) {
        values[axis->count++] = item->valuestring;
    }
    return count > 0 && axis->count == count && leader->count == count &&
           text_starts_with(axis->key, PARAMETERS_PREFIX);
}

bool sweep_add_distribution(Sweep *sweep, const cJSON *factors, const Reader *reader)
{
    Axis axes[MAX_VARIED_KEYS];
    size_t count = 0;
    bool is_sound = cJSON_IsArray(factors);
    for (const cJSON *factor = factors->child; is_sound && factor != NULL; factor = factor->next) {
        const size_t first = count;
        is_sound = cJSON_IsObject(factor);
        for (const cJSON *list = factor->child; is_sound && list != NULL; list = list->next) {
            if (count + sweep->axis_count == MAX_VARIED_KEYS) {
                return fail(reader->error, "past the limit of %d varied keys", MAX_VARIED_KEYS);
            }
            is_sound = read_grid(reader, list, &axes[first], &axes[count]);
            count++;
        }
    }
    if (!is_sound) {
        return read_fault(reader, AT_KEY(NULL, "distribution"),
                          "is not as veer wrote it; restore it, or run the sweep anew");
    }
    memmove(sweep->axes + count, sweep->axes, sweep->axis_count * sizeof(Axis));
    memcpy(sweep->axes, axes, count * sizeof(Axis));
    sweep->axis_count += count;
    sweep->distribution = factors;
    return true;
}

static bool gives_key(const Sweep *sweep, const char *key)
{
    bool found = false;
    for (size_t i = 0; i < sweep->set_count; i++) {
        found = found || text_same(sweep->sets[i].key, key);
    }
    for (size_t i = 0; i < sweep->axis_count; i++) {
        found = found || text_same(sweep->axes[i].key, key);
    }
    return found;
}

static bool take_distribution(Sweep *sweep, const Reader *reader)
{
    Arena scratch = {0};
    Job job = {0};
    scene_load(sweep->scenes.items, &scratch, &job, &(Error){0});
    const OscScenario *scenario = job.scenario.openscenario;
    const bool has_one = scenario != NULL && scenario->distribution != NULL;
    cJSON *factors =
        has_one ? json_own(cJSON_Duplicate(scenario->distribution, true), reader->arena) : NULL;
    arena_free(&scratch);
    if (factors == NULL) {
        return !has_one || fail_memory(reader->error);
    }
    for (cJSON *factor = factors->child; factor != NULL; factor = factor->next) {
        for (cJSON *list = factor->child, *next = NULL; list != NULL; list = next) {
            next = list->next;
            if (gives_key(sweep, list->string)) {
                cJSON_Delete(cJSON_DetachItemViaPointer(factor, list));
            }
        }
    }
    return sweep_add_distribution(sweep, factors, reader);
}

/* `why` takes the broken constraint, and any other fault. */
static bool is_excluded(const Sweep *sweep, uint64_t place, Job job, Error *why)
{
    Arena arena = {0};
    SweepPoint point;
    sweep_point(sweep, place * sweep->seeds * sweep->stack_count, &point);
    const bool is_ready = sweep_job(sweep, &point, &job, &arena, why);
    const Reader reader = job_reader(&job, &arena, why);
    const bool excluded = is_ready && osc_scenario_excludes(&reader, job.scenario.openscenario);
    arena_free(&arena);
    return excluded;
}

static bool has_constraints(const OscScenario *scenario)
{
    bool found = false;
    const XmlNode *root = scenario != NULL ? scenario->file.root : NULL;
    XML_EACH (node, xml_child(root, "ParameterDeclarations"), "ParameterDeclaration") {
        found = found || xml_child(node, "ConstraintGroup") != NULL;
    }
    return found;
}

typedef struct {
    char *flags;
    uint64_t cases, count;
    Error first;
} Exclusions;

static bool check_scene(const Sweep *sweep, size_t scene, const Job *job, Exclusions *found,
                        const Reader *reader)
{
    if (found->cases > MAX_CHECKED_CASES) {
        return fail(reader->error,
                    "%s: past the limit of %d cases whose constraints are checked; vary less",
                    job->scenario.source, MAX_CHECKED_CASES);
    }
    if (found->flags == NULL) {
        found->flags = reader_alloc(reader, found->cases + 1, 1);
        if (found->flags == NULL) {
            return false;
        }
        memset(found->flags, '0', found->cases);
    }
    const uint64_t each = found->cases / sweep->scenes.count;
    for (uint64_t place = scene * each; place < (scene + 1) * each; place++) {
        Error why = {0};
        if (is_excluded(sweep, place, *job, &why)) {
            found->flags[place] = '1';
            found->first = found->count++ == 0 ? why : found->first;
        }
    }
    return true;
}

static bool find_exclusions(Sweep *sweep, const Reader *reader)
{
    Exclusions found = {.cases = sweep_cases(sweep)};
    bool going = true;
    for (size_t i = 0; going && i < sweep->scenes.count; i++) {
        Arena arena = {0};
        Job job = {0};
        going = !sweep->scenes.items[i].names_files ||
                scene_load(&sweep->scenes.items[i], &arena, &job, &(Error){0}) != SCENE_LOADED ||
                !has_constraints(job.scenario.openscenario) ||
                check_scene(sweep, i, &job, &found, reader);
        arena_free(&arena);
    }
    if (going && found.count == found.cases) {
        fail_with_faults(reader->error, &found.first);
        return found.cases > 1 &&
               fail(reader->error, "all %" PRIu64 " cases break a constraint, so none is run",
                    found.cases);
    }
    sweep->excluded = found.count > 0 ? found.flags : NULL;
    return going;
}

bool sweep_take_parameters(Sweep *sweep, Arena *arena, Error *error)
{
    const Reader reader = {.source = sweep->scenes.items[0].source, .arena = arena, .error = error};
    const bool may_be_distribution = sweep->scenes.count == 1 && sweep->scenes.items[0].names_files;
    return (!may_be_distribution || take_distribution(sweep, &reader)) &&
           sweep_count(sweep, error) && find_exclusions(sweep, &reader);
}

static void note_run(const Sweep *sweep, uint64_t run, Error *notes)
{
    Arena arena = {0};
    Error said = {0};
    Error faults = {0};
    Job job = {.warnings = &said};
    SweepPoint point;
    Setup setup;
    sweep_point(sweep, run, &point);
    if (scene_load(&sweep->scenes.items[point.scene], &arena, &job, &faults) == SCENE_LOADED &&
        sweep_job(sweep, &point, &job, &arena, &faults)) {
        job_prepare(&job, &arena, &setup, &faults);
    }
    arena_free(&arena);
    char *rest = NULL;
    for (char *line = strtok_r(said.message, "\n", &rest); line != NULL;
         line = strtok_r(NULL, "\n", &rest)) {
        if (strstr(notes->message, line) == NULL) {
            fail(notes, "%s", line);
        }
    }
}

void sweep_notes(const Sweep *sweep, Error *notes)
{
    const uint64_t each = sweep->groups_per_scene * sweep->stack_count;
    for (size_t scene = 0, noted = 0; scene < sweep->scenes.count && noted < NOTED_SCENES;
         scene++) {
        uint64_t run = scene * each;
        while (run + 1 < (scene + 1) * each && sweep_leaves_out(sweep, run)) {
            run++;
        }
        if (sweep->scenes.items[scene].names_files) {
            note_run(sweep, run, notes);
            noted++;
        }
    }
}

ExclusionText sweep_exclusion_text(const Sweep *sweep)
{
    ExclusionText out = {""};
    const uint64_t rows = sweep_rows(sweep);
    const uint64_t run = sweep_rows_run(sweep);
    if (sweep->excluded != NULL && run < rows) {
        snprintf(out.text, sizeof out.text,
                 "%" PRIu64 " of %" PRIu64 " runs break the constraints of the scenario's "
                 "parameters and are left out; %" PRIu64 " remain",
                 rows - run, rows, run);
    }
    return out;
}
