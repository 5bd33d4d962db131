#include "sweep/engine.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/random.h"
#include "formats/config_json.h"
#include "formats/run_folder.h"
#include "io/output.h"
#include "plugins/crash.h"
#include "plugins/external.h"
#include "sim/own_parts.h"
#include "sweep/pool.h"
#include "sweep/result_cache.h"

/* The scene that a worker read last. Rows go scene by scene, so it mostly serves the next too. */
struct SceneCache {
    bool loaded;
    size_t scene;
    SceneStatus status;
    Arena arena;
    Job job;
    Error error;
};

typedef struct {
    const SweepEngine *engine;
    SceneCache *caches;
    ResultCache *results;
    RowConsumer *consumer;
    Error *error;
} EngineContext;

typedef struct {
    SweepRow row;
    Arena arena;  /* holds the labels, and `fatal` */
    Error *fatal; /* what stops the whole sweep, as a full disk does */
    bool labelled;
} RowSlot;

bool kept_run_path(char path[PATH_MAX], const char *folder, uint64_t run, Error *error)
{
    char name[32];
    snprintf(name, sizeof name, KEPT_RUNS "/%06" PRIu64, run);
    return path_join(path, folder, name, error);
}

static void release_cache(void *cache)
{
    arena_free(&((SceneCache *)cache)->arena);
}

SceneCache *scene_caches_create(size_t jobs, Arena *arena)
{
    SceneCache *caches = ARENA_NEW(arena, SceneCache, jobs);
    for (size_t i = 0; caches != NULL && i < jobs; i++) {
        if (arena_adopt(arena, &caches[i], release_cache) == NULL) {
            return NULL;
        }
    }
    return caches;
}

static void cache_scene(SceneCache *cache, const Sweep *sweep, size_t scene)
{
    if (!cache->loaded || cache->scene != scene) {
        arena_free(&cache->arena);
        *cache = (SceneCache){.loaded = true, .scene = scene};
        cache->status =
            scene_load(&sweep->scenes.items[scene], &cache->arena, &cache->job, &cache->error);
    }
}

static const char *first_of(const char *text, const char *fallback)
{
    return text != NULL ? text : fallback != NULL ? fallback : "";
}

/* NULL when out of memory. */
static const char *part_label(const Part *part, const Sweep *sweep, const Stack *stack, Role role,
                              Arena *arena)
{
    if (part->info != NULL) {
        return part->label != NULL ? arena_text(arena, part->label) : part->info->name;
    }
    const char *name = stack_part_name(sweep, stack, role);
    if (name == NULL || stack->parts[role] == NULL) {
        return "";
    }
    bool is_configured = name == config_part_name(stack->config.root, role);
    return name != name_without_label(name)
               ? name_shown(name, arena)
               : first_of(is_configured ? config_part_label(stack->config.root, role) : NULL,
                          stack->parts[role]->name);
}

/* The setup may be incomplete, for a run that could not be prepared. */
static void label_row(RowSlot *slot, const Setup *setup, const Job *job, const Sweep *sweep,
                      const SweepPoint *point)
{
    const SweepScene *scene = &sweep->scenes.items[point->scene];
    const Stack *stack = &sweep->stacks[point->stack];
    const char *stated = cJSON_GetStringValue(json_member(stack->config.root, "name"));
    const char *config = first_of(stated, first_of(stack->config.stem, "default"));
    RunLabels *labels = &slot->row.labels;
    const char *name = first_of(scene->label, first_of(setup->scenario.name, job->scenario.stem));
    labels->scenario = scene->file_label != NULL
                           ? arena_printf(&slot->arena, "%s (%s)", name, scene->file_label)
                           : arena_text(&slot->arena, name);
    labels->config = arena_text(&slot->arena, first_of(setup->config.name, config));
    slot->labelled = labels->scenario != NULL && labels->config != NULL;
    for (Role role = 0; role < ROLE_COUNT; role++) {
        labels->parts[role] =
            part_label(&setup->config.parts[role], sweep, stack, role, &slot->arena);
        slot->labelled = slot->labelled && labels->parts[role] != NULL;
    }
}

static void simulate_row(const EngineContext *shared, const SweepPoint *point, const Job *job,
                         const Setup *setup, SweepRow *row, Error *error)
{
    const SweepEngine *engine = shared->engine;
    if (engine->chosen != NULL) {
        engine->chosen->simulate(engine->chosen, setup, row, error);
        return;
    }
    uint64_t origin =
        hash_combine(engine->sweep->scenes.items[point->scene].checksum, point->stack);
    Keep keep = engine->folder != NULL ? engine->sweep->keep : KEEP_NONE;
    char path[PATH_MAX];
    /* A program may not fail a second time, so what it said has to be recorded at once. */
    if (keep == KEEP_FAILURES && config_has_program(&setup->config)) {
        if (kept_run_path(path, engine->folder, row->run, error)) {
            run_and_save_failure(setup, path, &row->timing, &row->result, error);
        }
        return;
    }
    if (keep != KEEP_ALL &&
        !simulate_once(shared->results, origin, job, setup, &row->timing, &row->result)) {
        fail_memory(error);
        return;
    }
    bool failed = keep == KEEP_FAILURES && row->result.outcome != OUTCOME_SUCCESS;
    if ((keep == KEEP_ALL || failed) && kept_run_path(path, engine->folder, row->run, error)) {
        row->timing = (Timing){0};
        run_and_save(setup, path, &row->timing, &row->result, error);
    }
}

static RunResult result_of_faults(Error *faults)
{
    for (char *end = strchr(faults->message, '\n'); end != NULL; end = strchr(end, '\n')) {
        *end = ' ';
    }
    return result_of_error(faults->message);
}

static void work(void *context, size_t worker, uint64_t row, void *memory)
{
    const EngineContext *shared = context;
    const Sweep *sweep = shared->engine->sweep;
    RowSlot *slot = memory;
    SweepPoint point;
    const ChosenRuns *chosen = shared->engine->chosen;
    slot->row.run = chosen != NULL ? row : sweep_run_of_row(sweep, row);
    if (chosen != NULL) {
        chosen->point(chosen, row, &point);
    } else if (sweep_leaves_out(sweep, slot->row.run)) {
        slot->labelled = slot->row.is_left_out = true;
        return;
    } else {
        sweep_point(sweep, slot->row.run, &point);
    }
    slot->row.labels.seed = point.seed;
    SceneCache *cache = &shared->caches[worker];
    cache_scene(cache, sweep, point.scene);

    Arena arena = {0};
    Error error = cache->error;
    Job job = cache->job;
    Setup setup = {0};
    bool ready = cache->status == SCENE_LOADED && sweep_job(sweep, &point, &job, &arena, &error) &&
                 job_prepare(&job, &arena, &setup, &error);
    label_row(slot, &setup, &job, sweep, &point);
    if (ready) {
        crash_note_run(first_of(slot->row.labels.scenario, ""), slot->row.run);
        slot->row.lacks_twin = setup.scenario.commonroad.twin != NULL;
        simulate_row(shared, &point, &job, &setup, &slot->row, &error);
        external_check(&error);
    }
    bool is_error_row = !ready && cache->status != SCENE_CHANGED &&
                        (cache->status == SCENE_FAULTY || error.status == STATUS_BAD_INPUT);
    if (is_error_row) {
        slot->row.result = result_of_faults(&error);
    } else if (error.count > 0) {
        slot->fatal = ARENA_NEW(&slot->arena, Error, 1);
        slot->labelled = slot->fatal != NULL && !fail_with_faults(slot->fatal, &error);
    }
    arena_free(&arena);
}

static bool deliver(void *context, uint64_t row, void *memory)
{
    (void)row;
    const EngineContext *shared = context;
    const RowSlot *slot = memory;
    if (slot->fatal != NULL) {
        return fail_with_faults(shared->error, slot->fatal);
    }
    return slot->labelled ? shared->consumer->take(shared->consumer, &slot->row, shared->error)
                          : fail_memory(shared->error);
}

static void release(void *slot)
{
    arena_free(&((RowSlot *)slot)->arena);
}

/* A program is given every key of its role, since it says only later which it takes. */
static bool allow_if_taken(const Sweep *sweep, const char *key)
{
    bool whole = true;
    for (size_t i = 0; i < sweep->stack_count; i++) {
        for (Role role = 0; whole && role < ROLE_COUNT; role++) {
            const PartInfo *part = sweep->stacks[i].parts[role];
            const char *name = role_key(key, role);
            if (name != NULL && part != NULL && name_command(part->name) == NULL &&
                part_has_param(part, name)) {
                whole = external_allow_key(role, name);
            }
        }
    }
    return whole;
}

static bool allow_keys_of_others(const Sweep *sweep)
{
    bool whole = true;
    for (size_t i = 0; whole && i < sweep->set_count; i++) {
        whole = allow_if_taken(sweep, sweep->sets[i].key);
    }
    for (size_t i = 0; whole && i < sweep->axis_count; i++) {
        whole = allow_if_taken(sweep, sweep->axes[i].key);
    }
    return whole;
}

bool engine_run(const SweepEngine *engine, RowConsumer *consumer, Error *error)
{
    Arena arena = {0};
    const ChosenRuns *chosen = engine->chosen;
    EngineContext shared = {
        engine, engine->caches != NULL ? engine->caches : scene_caches_create(engine->jobs, &arena),
        chosen == NULL ? result_cache_create(&arena) : NULL, consumer, error};
    if (shared.caches == NULL || (chosen == NULL && shared.results == NULL) ||
        !allow_keys_of_others(engine->sweep)) {
        arena_free(&arena);
        return fail_memory(error);
    }
    const Pool pool = {
        engine->first_row, chosen != NULL ? chosen->count : sweep_rows(engine->sweep),
        engine->jobs,      sizeof(RowSlot),
        &shared,           work,
        deliver,           release};
    bool finished = pool_run(&pool, error);
    char kept[PATH_MAX];
    if (engine->folder != NULL && engine->sweep->keep == KEEP_FAILURES &&
        path_join(kept, engine->folder, KEPT_RUNS, &(Error){0})) {
        rmdir(kept); /* it is empty if a program's runs have all succeeded */
    }
    arena_free(&arena);
    return finished;
}
