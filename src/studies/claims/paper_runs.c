#include "studies/claims/paper_runs.h"

#include <string.h>

#include "formats/config_json.h"
#include "io/input.h"
#include "studies/claims/figures.h"

const Param grid_run_params[] = {
    PARAM_INT(GridRun, neighborhood, 3, 3, GRID_MAX_NEIGHBORHOOD, CHOSEN, ""),
    PARAM_INT(GridRun, maps, 200, 1, 10000, CHOSEN, ""),
    PARAM_CHOICE(GridRun, heuristic, heuristic_names, HEURISTIC_OCTILE, CHOSEN, ""),
    PARAM_REAL(GridRun, steering_cost, UNIT_NONE, 0, 0, 1000, CHOSEN, ""),
    PARAM_END,
};

static const Param run_params[] = {
    {.name = "baseline", .type = TYPE_BOOL, .offset = offsetof(PaperRun, is_baseline), .max = 1},
    PARAM_END,
};

/* A built-in of one of those kinds, or else a file beside the claims. */
static bool find(const Reader *reader, const char *name, const char *const *folders,
                 const char *kind, Document *document)
{
    Builtin builtin;
    for (const char *const *folder = folders; *folder != NULL; folder++) {
        if (builtin_find(*folder, name, &builtin)) {
            *document = (Document){.source = name, .stem = name, .text = builtin.text};
            return true;
        }
    }
    const char *path = path_beside(reader->source, name, reader->arena);
    return path != NULL
               ? document_find(path, folders[0], kind, reader->arena, document, reader->error)
               : fail_memory(reader->error);
}

const Override *paper_sets_read(const Reader *reader, const cJSON *object, const KeyPath *path,
                                size_t *taken)
{
    size_t count = read_members(reader, object, path, JSON_MAX_KEYS);
    Override *overrides = reader_alloc(reader, count, sizeof *overrides);
    *taken = 0;
    for (const cJSON *node = count > 0 && overrides != NULL ? object->child : NULL; node != NULL;
         node = node->next) {
        const char *value = cJSON_IsBool(node)
                                ? (cJSON_IsTrue(node) ? "true" : "false")
                                : read_text(reader, object, path, node->string, "null");
        overrides[(*taken)++] = (Override){node->string, value, reader->source};
    }
    return overrides;
}

static void read_simulated_run(const Reader *reader, const cJSON *object, const KeyPath *path,
                               PaperRun *run)
{
    static const char *const keys[] = {"description", "scenario", "config", "set", "grid", NULL};
    static const char *const scene_folders[] = {BUILTIN_SCENARIOS, BUILTIN_CLAIM_SCENES, NULL};
    static const char *const config_folders[] = {BUILTIN_CONFIGS, NULL};
    const char *scenario = read_text(reader, object, path, "scenario", NULL);
    const char *config = read_text(reader, object, path, "config", NULL);
    Job *job = &run->job;
    Document found;
    read_params(reader, object, path, run_params, run, keys);
    if (scenario == NULL) {
        read_fault(reader, path, "needs a scenario, or a grid");
    } else if (find(reader, scenario, scene_folders, "scenario", &found)) {
        job_take(job, &found, reader->arena, reader->error);
    }
    if (config != NULL && find(reader, config, config_folders, "configuration", &job->config)) {
        job->config.root =
            json_parse(job->config.text, job->config.source, reader->arena, reader->error);
        if (job->config.root != NULL) {
            config_resolve(&job->config, reader->arena, reader->error);
        }
    }
    job->overrides = paper_sets_read(reader, json_member(object, "set"), AT_KEY(path, "set"),
                                     &job->override_count);
}

void paper_runs_read(const Reader *reader, const cJSON *object, Paper *paper)
{
    const KeyPath *list = AT_KEY(NULL, "runs");
    size_t count = read_members(reader, object, list, MAX_PAPER_RUNS);
    paper->runs = reader_alloc(reader, count, sizeof *paper->runs);
    for (const cJSON *node = count > 0 && paper->runs != NULL ? object->child : NULL; node != NULL;
         node = node->next) {
        const KeyPath *path = AT_KEY(list, node->string);
        PaperRun *run = &paper->runs[paper->run_count++];
        run->name = node->string;
        run->is_grid = json_member(node, "grid") != NULL;
        if (!text_is_identifier(run->name)) {
            read_fault(reader, path,
                       "formulas use this name, so start it with a letter and keep to letters, "
                       "digits and _");
        }
        if (!run->is_grid) {
            read_simulated_run(reader, node, path, run);
        } else if (read_params(reader, node, path, run_params, run,
                               (const char *const[]){"grid", "description", NULL}) &&
                   read_params(reader, json_member(node, "grid"), AT_KEY(path, "grid"),
                               grid_run_params, &run->grid, NULL) &&
                   run->grid.neighborhood % 2 == 0) {
            read_fault(reader, AT_KEY(path, "grid"), "expected a neighborhood of 3, 5, 7 or 9");
        }
    }
}

bool paper_runs_prepare(const Reader *reader, Paper *paper)
{
    int faults = reader->error->count;
    for (PaperRun *run = paper->runs; run < paper->runs + paper->run_count; run++) {
        Arena scratch = {0};
        Setup setup;
        if (!run->is_grid && job_prepare(&run->job, &scratch, &setup, reader->error)) {
            figures_bind(reader, paper, &setup.config, run);
        }
        arena_free(&scratch);
        if (reader->error->count > faults) {
            return false;
        }
    }
    return true;
}

/* Sets a key such as grid.neighborhood, if there is one and the value suits it. */
static bool set_in_grid(GridRun *grid, const Override *override)
{
    static const char prefix[] = "grid.";
    ParamList params;
    param_list(grid_run_params, &params);
    const Param *param = text_starts_with(override->key, prefix)
                             ? param_find(&params, override->key + strlen(prefix))
                             : NULL;
    double value = NAN;
    if (param == NULL || !param_parse(param, override->value, &value) ||
        !param_allows(param, value)) {
        return false;
    }
    param_store(param, grid, value);
    return grid->neighborhood % 2 == 1;
}

/* False only for a key that names a parameter which the run's part lacks. */
static bool parts_take(const Job *job, const char *key)
{
    Arena scratch = {0};
    Setup setup;
    bool fits = job_prepare(job, &scratch, &setup, &(Error){0});
    for (Role role = 0; fits && role < ROLE_COUNT; role++) {
        const char *name = role_key(key, role);
        fits = name == NULL || text_same(name, "name") ||
               part_has_param(setup.config.parts[role].info, name);
    }
    arena_free(&scratch);
    return fits;
}

bool paper_run_accepts(const PaperRun *run, const Override *override)
{
    GridRun grid = run->grid;
    return run->is_grid
               ? set_in_grid(&grid, override)
               : !text_starts_with(override->key, "grid.") && parts_take(&run->job, override->key);
}

bool paper_run_override(PaperRun *run, const Override *override, Arena *arena)
{
    if (run->is_grid) {
        return set_in_grid(&run->grid, override);
    }
    Job *job = &run->job;
    Override *longer = ARENA_NEW(arena, Override, job->override_count + 1);
    if (longer == NULL) {
        return false;
    }
    for (size_t i = 0; i < job->override_count; i++) {
        longer[i] = job->overrides[i];
    }
    longer[job->override_count++] = *override;
    job->overrides = longer;
    return true;
}

bool paper_has_param(const Paper *paper, const char *key)
{
    ParamList params;
    param_list(sim_params, &params);
    if (text_starts_with(key, "sim.")) {
        return param_find(&params, key + strlen("sim.")) != NULL;
    }
    bool has = false;
    for (const PaperRun *run = paper->runs; run < paper->runs + paper->run_count; run++) {
        for (Role role = 0; !has && !run->is_grid && role < ROLE_COUNT; role++) {
            has = role_key(key, role) != NULL && parts_take(&run->job, key);
        }
    }
    return has;
}

size_t paper_override(Paper *paper, const Override *override, Arena *arena)
{
    size_t taken = 0;
    for (PaperRun *run = paper->runs; run < paper->runs + paper->run_count; run++) {
        taken += paper_run_accepts(run, override) && paper_run_override(run, override, arena);
    }
    return taken;
}
