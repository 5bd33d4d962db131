#include "api/job.h"

#include "formats/commonroad/commonroad.h"
#include "formats/config_json.h"
#include "formats/override.h"
#include "formats/run_folder.h"
#include "formats/scenario_json.h"
#include "formats/scenario_warnings.h"
#include "sim/workload.h"

static const double least_step = 0.001;  /* s */
static const double map_tolerance = 0.3; /* m, since real lanelets leave gaps between them */

const char *run_record_other_version(const Document *document)
{
    const char *version = cJSON_GetStringValue(json_member(document->root, "version"));
    return is_run_record(document) && version != NULL && !text_same(version, VEER_VERSION) ? version
                                                                                           : NULL;
}

bool job_take(Job *job, const Document *found, Arena *arena, Error *error)
{
    Document document = *found;
    document.root = scenario_parse(document.text, document.source, arena, error);
    job->other_version = run_record_other_version(&document);
    if (is_run_record(&document)) {
        return run_record_split(&document, &job->scenario, &job->config, &job->seed, error);
    }
    job->scenario = document;
    return document.root != NULL;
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

/* A planning problem brings its own ego and goal, so it comes before all other overrides. */
static bool choose_problem(const Job *job, cJSON *document, Error *error)
{
    for (size_t i = job->override_count; i-- > 0;) {
        if (is_problem(&job->overrides[i])) {
            return commonroad_choose(document, job->overrides[i].value, job->scenario.source,
                                     error);
        }
    }
    return true;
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
                   (!is_problem(&job->overrides[i]) &&
                    !override_apply(&job->overrides[i], copy, arena, error))) {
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

bool job_prepare(const Job *job, Arena *arena, Setup *setup, Error *error)
{
    Reader reader = {job->scenario.source, job->overrides, job->override_count, arena, error,
                     job->warnings};
    *setup = (Setup){.seed = job->seed};
    const cJSON *scenario = edited(job, false, arena, error);
    bool ready =
        scenario != NULL && scenario_read(&reader, scenario, job->scenario.stem, &setup->scenario);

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
