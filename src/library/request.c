#include "library/request.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "formats/commonroad/commonroad.h"
#include "formats/openscenario/scenario_file.h"
#include "formats/run_folder.h"
#include "studies/generate/generate.h"

static void forget_loaded(LibraryRequest *request)
{
    arena_free(&request->loaded.arena);
    request->loaded = (LoadedScene){0};
}

static void forget_scenes(LibraryRequest *request)
{
    forget_loaded(request);
    arena_free(&request->source.arena);
    request->source = (SceneSource){0};
}

static bool load_scene(LibraryRequest *request, size_t index, Error *error)
{
    LoadedScene *loaded = &request->loaded;
    if (!loaded->is_loaded || loaded->index != index) {
        forget_loaded(request);
        loaded->index = index;
        loaded->is_loaded =
            source_read_scene(&request->source, index, &loaded->arena, &loaded->job, error);
        loaded->ignored = loaded->is_loaded ? commonroad_ignored(loaded->job.scenario.text) : 0;
    }
    return loaded->is_loaded;
}

static bool list_cases(LibraryRequest *request, Error *error)
{
    SceneSource *source = &request->source;
    const OscScenario *file = request->loaded.job.scenario.openscenario;
    if (file == NULL || file->distribution == NULL || source->scenes.count == 0) {
        return true;
    }
    source->cases = cases_list(source->scenes, &source->arena, error);
    source->count = source->cases != NULL ? source->cases->count : 0;
    return source->cases != NULL;
}

/* Takes over `source`. One scenario is read at once; a fault in one of many waits for its run. */
static bool take_source(LibraryRequest *request, SceneSource *source, bool is_found, Error *error)
{
    forget_scenes(request);
    request->source = *source;
    if (is_found &&
        (source->count > 1 || (load_scene(request, 0, error) && list_cases(request, error)))) {
        return true;
    }
    forget_scenes(request);
    return false;
}

static bool check_seed(uint64_t seed, Error *error)
{
    return seed <= MAX_SEED ||
           fail(error, "seed %" PRIu64 ": expected at most %" PRIu64, seed, (uint64_t)MAX_SEED);
}

bool request_load_family(LibraryRequest *request, const char *family, uint64_t seed, Error *error)
{
    SceneSource source = {.count = generate_family_size(family, error), .family_seed = seed};
    source.family = arena_text(&source.arena, family);
    bool is_found = source.count > 0 && check_seed(seed, error) &&
                    (source.family != NULL || fail_memory(error));
    return take_source(request, &source, is_found, error);
}

bool request_load(LibraryRequest *request, const char *source, Error *error)
{
    if (source_is_family(source)) {
        return request_load_family(request, source, 0, error);
    }
    SceneSource found = {0};
    bool is_found = source_find(source, &found, error);
    return take_source(request, &found, is_found, error);
}

bool request_configure(LibraryRequest *request, const char *config, Error *error)
{
    Arena arena = {0};
    Document document = {0};
    if (config != NULL && !source_read_config(config, &arena, &document, error)) {
        arena_free(&arena);
        return false;
    }
    arena_free(&request->config_arena);
    request->config_arena = arena;
    request->config = document;
    return true;
}

/* Among the first `count` settings. */
static void withdraw(LibraryRequest *request, const char *key, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Override *set = &request->sets[i];
        if (strcmp(set->key, key) == 0) {
            free((char *)set->key);
            memmove(set, set + 1, (--request->set_count - i) * sizeof *set);
            return;
        }
    }
}

bool request_set(LibraryRequest *request, const char *key, const char *value, Error *error)
{
    const size_t before = request->set_count;
    if (value != NULL) {
        Override *sets = realloc(request->sets, (before + 1) * sizeof *sets);
        request->sets = sets != NULL ? sets : request->sets;
        const size_t key_size = strlen(key) + 1;
        const size_t value_size = strlen(value) + 1;
        char *copy = sets != NULL ? malloc(key_size + value_size) : NULL;
        if (copy == NULL) {
            return fail_memory(error);
        }
        memcpy(copy, key, key_size);
        memcpy(copy + key_size, value, value_size);
        sets[request->set_count++] = (Override){copy, copy + key_size, "set"};
    }
    withdraw(request, key, before);
    return true;
}

bool request_seed(LibraryRequest *request, uint64_t seed, Error *error)
{
    if (!check_seed(seed, error)) {
        return false;
    }
    request->has_seed = true;
    request->seed = seed;
    return true;
}

static bool check_scene(const SceneSource *source, size_t scene, Error *error)
{
    if (source->count == 0) {
        return fail(error, "there is no scene; load a scenario first");
    }
    return scene < source->count ||
           fail(error, "there is no scene %zu; expected 0 to %zu", scene, source->count - 1);
}

static void note_origin(const LoadedScene *loaded, Error *warnings)
{
    if (loaded->job.other_version != NULL) {
        fail(warnings,
             "%s: warning: was run by veer %.40s, and this is veer " VEER_VERSION
             "; results may differ",
             loaded->job.scenario.source, loaded->job.other_version);
    }
    if (loaded->ignored != 0) {
        fail(warnings, "note: ignoring CommonRoad's %s",
             commonroad_ignored_text(loaded->ignored).text);
    }
}

const Setup *request_prepare(LibraryRequest *request, size_t scene, const char *planner,
                             Arena *arena, Error *warnings, Error *error)
{
    const SceneSource *source = &request->source;
    const size_t file = source->cases != NULL ? 0 : scene;
    if (!check_scene(source, scene, error) || !load_scene(request, file, error)) {
        return NULL;
    }
    Job job = request->loaded.job;
    job.warnings = warnings;
    note_origin(&request->loaded, warnings);

    SweepScene item = source->scenes.count > 0 ? source->scenes.items[file] : (SweepScene){0};
    if (source->cases != NULL && !cases_choose(source->cases, scene, arena, &item)) {
        fail_memory(error);
        return NULL;
    }
    Stack stack = {.config = request->config, .planner = planner};
    const Sweep sweep = {.scenes = {.items = &item, .count = 1},
                         .stacks = &stack,
                         .stack_count = 1,
                         .sets = request->sets,
                         .set_count = request->set_count};
    const SweepPoint point = {.seed = (request->has_seed ? request->seed : job.seed) +
                                      item.seed_offset};
    Setup *setup = ARENA_NEW(arena, Setup, 1);
    bool is_ready = (setup != NULL || fail_memory(error)) &&
                    sweep_job(&sweep, &point, &job, arena, error) &&
                    job_prepare(&job, arena, setup, error);
    return is_ready ? setup : NULL;
}

void request_free(LibraryRequest *request)
{
    forget_scenes(request);
    arena_free(&request->config_arena);
    for (size_t i = 0; i < request->set_count; i++) {
        free((char *)request->sets[i].key);
    }
    free(request->sets);
}
