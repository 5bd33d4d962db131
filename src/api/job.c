#include "api/job.h"

#include <string.h>

#include "formats/commonroad/commonroad.h"
#include "formats/commonroad/warnings.h"
#include "formats/config_json.h"
#include "formats/openscenario/scenario_file.h"
#include "formats/override.h"
#include "formats/run_folder.h"
#include "formats/scenario_json.h"
#include "formats/scenario_source.h"
#include "formats/scenario_warnings.h"
#include "io/xml.h"
#include "sim/workload.h"
#include "world/problem_checksum.h"

static const double least_step = 0.001;  /* s */
static const double map_tolerance = 0.3; /* m, since real lanelets leave gaps between them */

enum {
    MAX_PROBLEMS = 64 /* at once; each has its own copy of the map */
};

const char *run_record_other_version(const Document *document)
{
    const char *version = cJSON_GetStringValue(json_member(document->root, "version"));
    return is_run_record(document) && version != NULL && !text_same(version, VEER_VERSION) ? version
                                                                                           : NULL;
}

bool job_take(Job *job, const Document *found, Arena *arena, Error *error)
{
    Document document = *found;
    const bool is_parsed = scenario_source_parse(&document, arena, error);
    job->other_version = run_record_other_version(&document);
    if (is_run_record(&document)) {
        return run_record_split(&document, &job->scenario, &job->config, &job->seed, error);
    }
    job->scenario = document;
    return is_parsed;
}

bool job_load(Job *job, const char *scenario, Arena *arena, Error *error)
{
    Document document;
    return document_find(scenario, BUILTIN_SCENARIOS, "scenario", arena, &document, error) &&
           job_take(job, &document, arena, error);
}

static bool is_problem(const Override *override)
{
    return text_same(override->key, PROBLEM_KEY);
}

/* NULL if the job names none. */
static const char *asked_problem(const Job *job)
{
    for (size_t i = job->override_count; i-- > 0;) {
        if (is_problem(&job->overrides[i])) {
            return job->overrides[i].value;
        }
    }
    return NULL;
}

/* A planning problem brings its own ego and goal, so it comes before all other overrides. */
static bool choose_problem(const Job *job, cJSON *document, Error *error)
{
    const char *asked = asked_problem(job);
    return asked == NULL || commonroad_choose(document, asked, job->scenario.source, error);
}

/* Whether an override is used up before the document is edited. */
static bool chooses_document(const Job *job, const Override *override)
{
    return is_problem(override) ||
           (job->scenario.openscenario != NULL && override_is_openscenario(override));
}

static bool apply(const Job *job, const Override *override, cJSON *document, Arena *arena,
                  Error *error)
{
    if (chooses_document(job, override)) {
        return true;
    }
    return !override_is_openscenario(override)
               ? override_apply(override, document, arena, error)
               : fail(error, "%s: %s is for OpenSCENARIO files, and %s is none%s", override->option,
                      override->key, job->scenario.source,
                      json_member(document, "storyboard") != NULL ? "; name the .xosc file itself"
                                                                  : "");
}

/* The document that an OpenSCENARIO file makes, with its overrides applied. NULL on failure. */
static const cJSON *translated(const Job *job, const Reader *reader)
{
    cJSON *document = osc_scenario_document(reader, job->scenario.openscenario);
    bool whole = document != NULL && choose_problem(job, document, reader->error);
    for (size_t i = 0; whole && i < job->override_count; i++) {
        whole = override_is_config(&job->overrides[i]) ||
                apply(job, &job->overrides[i], document, reader->arena, reader->error);
    }
    return whole ? document : NULL;
}

/* The document with its overrides applied, copied only if there are any. NULL on failure. */
static const cJSON *edited(const Job *job, bool is_config, Arena *arena, Error *error)
{
    const cJSON *original = is_config ? job->config.root : job->scenario.root;
    original = original != NULL ? original : json_own(cJSON_CreateObject(), arena);
    cJSON *copy = NULL;
    for (size_t i = 0; cJSON_IsObject(original) && i < job->override_count; i++) {
        if (override_is_config(&job->overrides[i]) != is_config) {
            continue;
        }
        bool is_first = copy == NULL;
        copy = copy != NULL ? copy : json_own(cJSON_Duplicate(original, true), arena);
        if (copy == NULL) {
            original = NULL;
        } else if ((is_first && !is_config && !choose_problem(job, copy, error)) ||
                   !apply(job, &job->overrides[i], copy, arena, error)) {
            return NULL;
        }
    }
    if (original == NULL) {
        fail_memory(error);
    }
    return copy != NULL ? copy : original;
}

static bool check_fit(const Job *job, const Setup *setup, Role role, Error *error)
{
    const PartInfo *part = setup->config.parts[role].info;
    const char *misfit = part_mismatch(part, &setup->scenario);
    if (misfit == NULL) {
        return true;
    }
    char fitting[400] = "";
    for (const PartInfo *const *other = roles[role].registry; *other != NULL; other++) {
        if (part_mismatch(*other, &setup->scenario) == NULL) {
            text_append(fitting, sizeof fitting, "%s%s", fitting[0] ? ", " : "", (*other)->name);
        }
    }
    return fail(error, "%s: the %s %s %s; use --%s with one of: %s", job->scenario.source,
                roles[role].key, part->name, misfit, roles[role].key, fitting);
}

/* A map has its own tolerance, and a goal's time steps must fall on the simulation's. */
static void suit_scenario(const Scenario *scenario, const cJSON *config, SimSettings *sim)
{
    if (scenario->road != NULL && scenario->road->map != NULL &&
        json_member(json_member(config, "sim"), "edge_tolerance") == NULL) {
        sim->edge_tolerance = map_tolerance;
    }
    if (scenario->goal.full != NULL) {
        double whole = scenario->goal.full->time_step;
        double parts = lesser(ceil(whole / sim->step - 1e-6), floor(whole / least_step + 1e-6));
        sim->step = greater(whole / parts, least_step);
    }
}

static bool edits_scenario(const Job *job)
{
    for (size_t i = 0; i < job->override_count; i++) {
        if (!override_is_config(&job->overrides[i]) && !is_problem(&job->overrides[i])) {
            return true;
        }
    }
    return false;
}

/* Of the chosen problem, with no other override. Empty if only those make the file readable. */
static ProblemChecksum checksum_as_given(const Job *job)
{
    Arena arena = {0};
    Error ignored = {0};
    const Reader reader = {.source = job->scenario.source, .arena = &arena, .error = &ignored};
    cJSON *document = json_own(cJSON_Duplicate(job->scenario.root, true), &arena);
    Scenario given;
    bool is_read = document != NULL && choose_problem(job, document, &ignored) &&
                   scenario_read(&reader, document, job->scenario.stem, &given);
    ProblemChecksum checksum = is_read ? problem_checksum(&given) : (ProblemChecksum){""};
    arena_free(&arena);
    return checksum;
}

/* A CommonRoad file is its own authority. Any other document brings the checksum along. */
static bool note_changes(const Job *job, Scenario *scenario, Arena *arena, Error *error)
{
    CommonRoadOrigin *origin = &scenario->commonroad;
    if (origin->benchmark == NULL) {
        return true;
    }
    const ProblemChecksum now = problem_checksum(scenario);
    if (job->scenario.text != NULL && is_xml(job->scenario.text)) {
        const ProblemChecksum given = edits_scenario(job) ? checksum_as_given(job) : now;
        origin->checksum = arena_text(arena, given.text);
        if (origin->checksum == NULL) {
            return fail_memory(error);
        }
    }
    origin->is_changed = origin->checksum != NULL && !text_same(origin->checksum, now.text);
    return true;
}

Reader job_reader(const Job *job, Arena *arena, Error *error)
{
    return (Reader){job->scenario.source, job->overrides,       job->override_count, arena, error,
                    job->warnings,        job->scenario.origin, job->scenario.files};
}

static bool prepare_problem(const Job *job, Arena *arena, Setup *setup, Error *error)
{
    Reader reader = job_reader(job, arena, error);
    *setup = (Setup){.seed = job->seed};
    const cJSON *scenario = job->scenario.openscenario != NULL ? translated(job, &reader)
                                                               : edited(job, false, arena, error);
    bool ready = scenario != NULL &&
                 scenario_read(&reader, scenario, job->scenario.stem, &setup->scenario) &&
                 note_changes(job, &setup->scenario, arena, error);

    bool has_config = job->config.root != NULL;
    reader.source = has_config ? job->config.source : "configuration";
    const cJSON *config = edited(job, true, arena, error);
    if (config == NULL ||
        !config_read(&reader, config, has_config ? job->config.stem : "default", &setup->scenario,
                     &setup->config) ||
        !ready) {
        return false;
    }
    suit_scenario(&setup->scenario, config, &setup->config.sim);
    for (Role role = 0; role < ROLE_COUNT; role++) {
        ready = check_fit(job, setup, role, error) && ready;
    }
    reader.source = job->scenario.source;
    return workload_check_run(setup, reader.source, error) && ready &&
           scenario_warn(&reader, &setup->scenario, setup->config.sim.edge_tolerance);
}

/* The documents of the problems that follow the first: those of a run.json, or with `--problem all`
 * those of the file. Choosing one problem leaves the others out. */
static const cJSON *first_other_problem(const Job *job, bool *is_whole)
{
    const cJSON *header = json_member(job->scenario.root, "commonroad");
    const cJSON *recorded = json_member(header, OTHER_PROBLEMS_KEY);
    const cJSON *listed = json_member(header, "problems");
    const char *asked = asked_problem(job);
    bool is_all = asked != NULL && strcmp(asked, ALL_PROBLEMS) == 0;
    *is_whole = cJSON_IsArray(recorded);
    if (*is_whole) {
        return is_all || asked == NULL ? recorded->child : NULL;
    }
    return is_all && cJSON_GetArrayItem(listed, 1) != NULL ? listed->child->next : NULL;
}

static bool prepare_other_problems(const Job *job, Arena *arena, Setup *setup, Error *error)
{
    bool is_whole = false;
    const cJSON *first = first_other_problem(job, &is_whole);
    size_t count = 0;
    for (const cJSON *item = first; item != NULL; item = item->next) {
        count++;
    }
    if (count == 0 || setup->scenario.commonroad.benchmark == NULL) {
        return true;
    }
    if (count >= MAX_PROBLEMS) {
        return fail(error, "%s: has more than %d planning problems; give --problem one of them",
                    job->scenario.source, MAX_PROBLEMS);
    }
    Setup *others = ARENA_NEW(arena, Setup, count);
    Override *overrides = ARENA_NEW(arena, Override, job->override_count + 1);
    if (others == NULL || overrides == NULL) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < job->override_count; i++) {
        overrides[i] = job->overrides[i];
    }
    setup->other_problems = others;
    for (const cJSON *item = first; item != NULL; item = item->next) {
        const char *id = cJSON_GetStringValue(json_member(item, "id"));
        overrides[job->override_count] = (Override){PROBLEM_KEY, id != NULL ? id : "", "--problem"};
        Job other = *job;
        other.warnings = NULL;
        other.overrides = overrides;
        other.override_count += !is_whole;
        other.scenario.root =
            is_whole ? json_own(cJSON_Duplicate(item, true), arena) : other.scenario.root;
        if (!prepare_problem(&other, arena, &others[setup->other_problem_count++], error)) {
            return false;
        }
    }
    return true;
}

bool job_prepare(const Job *job, Arena *arena, Setup *setup, Error *error)
{
    if (!prepare_problem(job, arena, setup, error) ||
        !prepare_other_problems(job, arena, setup, error)) {
        return false;
    }
    commonroad_warn(&(Reader){.source = job->scenario.source,
                              .arena = arena,
                              .error = error,
                              .warnings = job->warnings},
                    setup);
    return true;
}
