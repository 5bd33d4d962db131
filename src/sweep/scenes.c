#include "sweep/scenes.h"

#include <stdlib.h>
#include <string.h>

#include "formats/commonroad/commonroad.h"
#include "formats/linked_files.h"
#include "formats/scenario_source.h"
#include "io/input.h"

static bool is_scenario_file(const char *name)
{
    return name[0] != '.' && (text_ends_with(name, ".json") || text_ends_with(name, ".xosc") ||
                              (text_ends_with(name, ".xml") && strcmp(name, "solution.xml") != 0));
}

bool scenes_list_folder(const char *folder, Arena *arena, Listing *listing, size_t *xosc_left_out,
                        Error *error)
{
    if (!folder_list(folder, is_scenario_file, arena, listing, error)) {
        return false;
    }
    size_t others = 0;
    for (size_t i = 0; i < listing->count; i++) {
        if (!text_ends_with(listing->paths[i], ".xosc")) {
            listing->paths[others++] = listing->paths[i];
        }
    }
    if (others > 0) {
        *xosc_left_out += listing->count - others;
        listing->count = others;
    }
    return true;
}

/* Only JSON is parsed here, which is quick. False when out of memory. */
static bool note_name_and_version(SweepScene *scene, Document document, Arena *scratch,
                                  Arena *arena)
{
    document.root = json_parse(document.text, document.source, scratch, &(Error){0});
    const cJSON *recorded = json_member(document.root, "scenario");
    const char *name =
        cJSON_GetStringValue(json_member(recorded != NULL ? recorded : document.root, "name"));
    const char *version = run_record_other_version(&document);
    scene->stated_name = name != NULL ? arena_text(arena, name) : path_stem(scene->source, arena);
    return scene->stated_name != NULL &&
           (version == NULL || (scene->other_version = arena_text(arena, version)) != NULL);
}

static bool note_scene(const char *source, bool from_folder, Arena *arena, SweepScenes *scenes,
                       Error *error)
{
    Arena scratch = {0};
    Document document;
    Error unreadable = {0};
    bool found =
        document_find(source, BUILTIN_SCENARIOS, "scenario", &scratch, &document, &unreadable);
    if (found && from_folder && is_catalog(document.text)) {
        arena_free(&scratch);
        return true;
    }
    SweepScene *scene = &scenes->items[scenes->count++];
    *scene = (SweepScene){.source = source,
                          .checksum = found ? scenario_source_checksum(&document) : 0,

                          .from_folder = from_folder};
    scene->names_files = found && scenario_may_name_files(document.text);
    scenes->ignored |= found ? commonroad_ignored(document.text) : 0;
    bool whole = !found || note_name_and_version(scene, document, &scratch, arena);
    if (document.path != NULL && path_is_regular(source) && !text_starts_with(source, "/dev/")) {
        scene->path = arena_adopt(arena, realpath(source, NULL), free);
        whole = whole && scene->path != NULL;
    } else if (found) {
        scene->text = arena_text(arena, document.text);
        whole = whole && scene->text != NULL;
    }
    arena_free(&scratch);
    if (!found && scene->path == NULL) {
        return fail_with_faults(error, &unreadable);
    }
    return whole || fail_memory(error);
}

static bool list_operand(const char *operand, Arena *arena, Listing *listing, size_t *xosc_left_out,
                         Error *error)
{
    Builtin builtin;
    *listing = (Listing){NULL, 0};
    if (!path_is_folder(operand)) {
        return true;
    }
    if (!scenes_list_folder(operand, arena, listing, xosc_left_out, error)) {
        return false;
    }
    /* An output folder is often named after the built-in scene that was run into it. */
    if (builtin_find(BUILTIN_SCENARIOS, operand, &builtin) &&
        (listing->count == 0 || folder_has(operand, "timing.csv"))) {
        listing->count = 0;
        return true;
    }
    return listing->count > 0 || fail(error, "%s: the folder holds no scenario files", operand);
}

bool scenes_gather(const char *const *operands, size_t count, Arena *arena, SweepScenes *scenes,
                   Error *error)
{
    Listing *listings = ARENA_NEW(arena, Listing, count);
    size_t total = 0, xosc_left_out = 0;
    for (size_t i = 0; listings != NULL && i < count; i++) {
        if (!list_operand(operands[i], arena, &listings[i], &xosc_left_out, error)) {
            return false;
        }
        total += listings[i].count > 0 ? listings[i].count : 1;
    }
    *scenes =
        (SweepScenes){.items = ARENA_NEW(arena, SweepScene, total), .xosc_left_out = xosc_left_out};
    if (listings == NULL || scenes->items == NULL) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        bool is_folder = listings[i].count > 0;
        const size_t before = scenes->count;
        for (size_t k = 0; k < (is_folder ? listings[i].count : 1); k++) {
            const char *source = is_folder ? listings[i].paths[k] : operands[i];
            if (!note_scene(source, is_folder, arena, scenes, error)) {
                return false;
            }
        }
        if (scenes->count == before) {
            return fail(error, "%s: the folder holds only catalogs; name one of scenarios",
                        operands[i]);
        }
    }
    return true;
}

typedef int SceneOrder(const void *one, const void *other);

static int by_text_and_place(const void *one, const void *other)
{
    const SweepScene *a = *(SweepScene *const *)one;
    const SweepScene *b = *(SweepScene *const *)other;
    return a->checksum != b->checksum ? (a->checksum > b->checksum ? 1 : -1) : (a > b) - (a < b);
}

static int by_stated_name(const void *one, const void *other)
{
    const SweepScene *a = *(SweepScene *const *)one;
    const SweepScene *b = *(SweepScene *const *)other;
    return strcmp(a->stated_name != NULL ? a->stated_name : a->source,
                  b->stated_name != NULL ? b->stated_name : b->source);
}

/* The caller frees it. NULL when out of memory. */
static SweepScene **sorted_scenes(const SweepScenes *scenes, SceneOrder *order)
{
    SweepScene **sorted = calloc(scenes->count + 1, sizeof(SweepScene *));
    if (sorted != NULL) {
        for (size_t i = 0; i < scenes->count; i++) {
            sorted[i] = &scenes->items[i];
        }
        qsort(sorted, scenes->count, sizeof(SweepScene *), order);
    }
    return sorted;
}

bool scenes_mark_copies(SweepScenes *scenes, Error *error)
{
    SweepScene **sorted = sorted_scenes(scenes, by_text_and_place);
    if (sorted == NULL) {
        return fail_memory(error);
    }
    for (size_t i = 1; i < scenes->count; i++) {
        sorted[i]->is_copy = sorted[i]->label == NULL && sorted[i]->checksum != 0 &&
                             sorted[i]->checksum == sorted[i - 1]->checksum;
    }
    free(sorted);
    return true;
}

/* The folders that all share are left out, so that a label is the same wherever the set lies. */
static void label_by_file(SweepScene *const *namesakes, size_t count)
{
    const char *first = namesakes[0]->source;
    size_t shared = (size_t)(path_name(first) - first);
    bool differ = false;
    for (size_t i = 1; i < count; i++) {
        differ = differ || strcmp(first, namesakes[i]->source) != 0;
        while (shared > 0 &&
               (first[shared - 1] != '/' || strncmp(first, namesakes[i]->source, shared) != 0)) {
            shared--;
        }
    }
    for (size_t i = 0; differ && i < count; i++) {
        namesakes[i]->file_label = namesakes[i]->source + shared;
    }
}

bool scenes_tell_apart(SweepScenes *scenes, bool renamed, Error *error)
{
    SweepScene **sorted = sorted_scenes(scenes, by_stated_name);
    if (sorted == NULL) {
        return fail_memory(error);
    }
    for (size_t first = 0, end = 1; first < scenes->count; first = end++) {
        while (end < scenes->count &&
               (renamed || by_stated_name(&sorted[first], &sorted[end]) == 0)) {
            end++;
        }
        label_by_file(&sorted[first], end - first);
    }
    free(sorted);
    return true;
}

static const char *read_again(const SweepScene *scene, Arena *arena, Error *error)
{
    if (scene->text != NULL || scene->path == NULL) {
        return scene->text;
    }
    return input_read(path_is_regular(scene->path) ? scene->path : scene->source, arena, error);
}

SceneStatus scene_load(const SweepScene *scene, Arena *arena, Job *job, Error *error)
{
    Document document = {.source = scene->source, .path = scene->path};
    document.stem = path_stem(scene->source, arena);
    document.text = read_again(scene, arena, error);
    if ((document.text != NULL ? scenario_source_checksum(&document) : 0) != scene->checksum) {
        fail(error, "%s: has changed since the sweep began%s; restore it, or start the sweep anew",
             scene->source,
             document.text != NULL && scenario_may_name_files(document.text)
                 ? ", or a file that it names has"
                 : "");
        return SCENE_CHANGED;
    }
    job->scenario = document;
    if (document.stem == NULL) {
        fail_memory(error);
        return SCENE_FAULTY;
    }
    return document.text != NULL && job_take(job, &document, arena, error) ? SCENE_LOADED
                                                                           : SCENE_FAULTY;
}
