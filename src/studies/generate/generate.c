#include "studies/generate/generate.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/output.h"
#include "io/ownership.h"
#include "studies/generate/clutter.h"
#include "studies/generate/draft.h"
#include "studies/generate/r157.h"

enum {
    DRAFT_TRIES = 1000,
    INDEX_DIGITS = 5
};

#define FAMILY_NAMES "parked", "three-lane", "meeting", "crowd"

const char *const family_names[] = {FAMILY_NAMES, NULL};
const char *const scene_set_names[] = {FAMILY_NAMES,   CLUTTER_FAMILY, "r157-cut-in",
                                       "r157-cut-out", "r157-braking", NULL};

/* In the order of their names. */
static const struct {
    bool (*draft)(SceneDraft *draft, Random *random);
    const char *task;
} families[] = {
    {draft_parked, "Pass the vehicles parked on a two-lane road."},
    {draft_three_lane, "Overtake a slower leader in traffic on three lanes."},
    {draft_meeting, "Reach the goal past a vehicle that crosses on a collision course."},
    {draft_crowd, "Reach the goal through moving and standing obstacles."},
};

/* -1 and a fault if there is none. */
static int find_family(const char *name, Error *error)
{
    int family = text_index(scene_set_names, name);
    if (family < 0) {
        Suggestion suggestion = {.typed = name};
        for (const char *const *known = scene_set_names; *known != NULL; known++) {
            suggestion_offer(&suggestion, *known);
        }
        fail(error, "no family is called '%.60s'; %s", name, suggestion_advice(&suggestion));
    }
    return family;
}

static bool is_clutter(int family)
{
    return (size_t)family == COUNT_OF(families);
}

static bool is_r157(int family)
{
    return (size_t)family > COUNT_OF(families);
}

bool family_has_witness(const char *family)
{
    int found = text_index(scene_set_names, family);
    return found >= 0 && !is_r157(found);
}

static R157Test r157_test_of(int family)
{
    return (R157Test)((size_t)family - COUNT_OF(families) - 1);
}

static bool check_count(int family, size_t count, Error *error)
{
    size_t most = is_r157(family) ? r157_grid_size(r157_test_of(family)) : count;
    return count <= most ||
           fail(error, "%s has %zu cases; lower --count", scene_set_names[family], most);
}

size_t generate_family_size(const char *family, Error *error)
{
    int found = find_family(family, error);
    if (found < 0) {
        return 0;
    }
    return is_r157(found) ? r157_grid_size(r157_test_of(found)) : GENERATE_MAX_SCENES;
}

/* Steps of a prime that divides no grid's size visit each case once, and spread a sample out. */
static const char *grid_scene(R157Test test, uint64_t seed, size_t index, const char *name,
                              Arena *arena)
{
    const uint64_t prime = 2654435761U;
    const size_t size = r157_grid_size(test);
    const R157Case found = r157_grid_case(test, (size_t)((seed % size + index * prime) % size));
    return r157_scene(&found, name, arena);
}

const char *generate_scene(const char *family, uint64_t seed, size_t index, Arena *arena,
                           Witness *witness, Error *error)
{
    int found = find_family(family, error);
    if (found < 0 || !check_count(found, index + 1, error)) {
        return NULL;
    }
    char name[64] = "";
    char description[160] = "";
    text_append(name, sizeof name, "%s-%0*zu", scene_set_names[found], INDEX_DIGITS, index);
    if (is_r157(found)) {
        const char *text = grid_scene(r157_test_of(found), seed, index, name, arena);
        return text != NULL || fail_memory(error) ? text : NULL;
    }
    Random random = random_stream(seed, name);
    if (is_clutter(found)) {
        const ClutterCase wanted = clutter_case_at(index);
        return clutter_scene(&wanted, &random, name, arena, NULL, error);
    }
    text_append(description, sizeof description, "%s Generated with seed %" PRIu64 ".",
                families[found].task, seed);

    for (int i = 0; i < DRAFT_TRIES; i++) {
        SceneDraft draft = {0};
        if (families[found].draft(&draft, &random)) {
            if (witness != NULL) {
                *witness = draft.witness;
            }
            const char *text = draft_text(&draft, name, description, arena);
            return text != NULL || fail_memory(error) ? text : NULL;
        }
    }
    fail(error, "%s: no solvable scene in %d draws; try another --seed", name, DRAFT_TRIES);
    return NULL;
}

static bool is_json(const char *name)
{
    size_t length = strlen(name);
    return length >= strlen(".json") && text_same(name + length - strlen(".json"), ".json");
}

/* Whether a file is called FAMILY-NNNNN.json, and its index if so. */
static bool has_generated_name(const char *path, size_t *index)
{
    const char *name = path_name(path);
    for (const char *const *family = scene_set_names; *family != NULL; family++) {
        if (text_starts_with(name, *family) && name[strlen(*family)] == '-') {
            const char *digits = name + strlen(*family) + 1;
            *index = strtoul(digits, NULL, 10);
            return strspn(digits, "0123456789") == INDEX_DIGITS &&
                   strcmp(digits + INDEX_DIGITS, ".json") == 0 && path_is_regular(path);
        }
    }
    return false;
}

static bool belongs_to(const SceneSet *set, const char *path, size_t index)
{
    Arena arena = {0};
    Error ignored = {0};
    const char *found = input_read(path, &arena, &ignored);
    const char *wanted = generate_scene(set->family, set->seed, index, &arena, NULL, &ignored);
    bool same = index < set->count && text_starts_with(path_name(path), set->family) &&
                found != NULL && wanted != NULL && strcmp(found, wanted) == 0;
    arena_free(&arena);
    return same;
}

/* Nothing is removed until every file has been looked at, and nothing is written until the old set
 * has gone, so that even an interrupted job leaves scenes of one set only. */
static bool remove_other_scenes(const SceneSet *set, const char *folder, Listing files,
                                bool replace, Error *error)
{
    for (size_t i = 0; i < files.count; i++) {
        size_t index = 0;
        if (!has_generated_name(files.paths[i], &index)) {
            return fail(error, "%s is no generated scene; give the set a folder of its own",
                        files.paths[i]);
        }
        if (!replace && !belongs_to(set, files.paths[i], index)) {
            return fail(error,
                        "%s is of another set, or was edited; choose another --out, or replace "
                        "the unedited scenes there with --force",
                        files.paths[i]);
        }
    }
    return !replace || (folder_check_files(folder, NULL, is_json, error) &&
                        folder_remove_own(folder, is_json, NULL, error));
}

static bool write_scene(const SceneSet *set, size_t index, const char *folder, Error *error)
{
    Arena arena = {0};
    char file[64] = "";
    text_append(file, sizeof file, "%s-%0*zu.json", set->family, INDEX_DIGITS, index);
    if (folder_has(folder, file)) {
        return true; /* it was found to be of this set */
    }
    const char *text = generate_scene(set->family, set->seed, index, &arena, NULL, error);
    bool written = text != NULL && output_text(folder, file, text, error);
    arena_free(&arena);
    return written;
}

bool generate_folder(const SceneSet *set, const char *folder, bool replace, Error *error)
{
    int family = find_family(set->family, error);
    if (family < 0 || !check_count(family, set->count, error)) {
        return false;
    }
    const SceneSet named = {scene_set_names[family], set->seed, set->count};
    Arena arena = {0};
    Listing files = {NULL, 0};
    bool going = folder_make(folder, error) &&
                 folder_list(folder, is_json, &arena, &files, error) &&
                 remove_other_scenes(&named, folder, files, replace, error);
    arena_free(&arena);
    for (size_t i = 0; going && i < named.count; i++) {
        going = write_scene(&named, i, folder, error);
    }
    return going;
}
