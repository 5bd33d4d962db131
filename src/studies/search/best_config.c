#include "studies/search/best_config.h"

#include "formats/config_json.h"
#include "formats/override.h"

/* An override leaves its value as text. */
static bool turn_into_numbers(cJSON *section)
{
    cJSON *next = NULL;
    for (cJSON *member = cJSON_IsObject(section) ? section->child : NULL; member != NULL;
         member = next) {
        double value = 0;
        next = member->next;
        if (cJSON_IsString(member) && !text_same(member->string, "name") &&
            !text_same(member->string, "label") && number_parse(member->valuestring, &value)) {
            cJSON *number = json_number(value);
            if (number == NULL ||
                !cJSON_ReplaceItemInObjectCaseSensitive(section, member->string, number)) {
                return false;
            }
        }
    }
    return true;
}

/* Else a scene with another default part would refuse the parameters. */
static bool name_parts(cJSON *config, const Setup *setup)
{
    bool whole = turn_into_numbers(json_member(config, "sim"));
    for (Role role = 0; whole && role < ROLE_COUNT; role++) {
        cJSON *part = json_member(config, roles[role].key);
        whole = turn_into_numbers(part) &&
                (!cJSON_IsObject(part) || config_part_name(config, role) != NULL ||
                 write_text(part, "name", setup->config.parts[role].info->name));
    }
    return whole;
}

/* The job of the point, as if its scene were of no suite. */
static bool plain_job(const Sweep *sweep, const SearchPoint *best, Arena *arena, Job *job,
                      Error *error)
{
    Sweep *plain = ARENA_NEW(arena, Sweep, 1);
    SweepPoint *point = ARENA_NEW(arena, SweepPoint, 1);
    if (plain == NULL || point == NULL) {
        return fail_memory(error);
    }
    SweepScene scene = sweep->scenes.items[best->scene];
    scene.set_count = 0;
    *plain = *sweep;
    plain->scenes = (SweepScenes){.items = &scene, .count = 1};
    sweep_point_of(sweep, best, point);
    point->scene = 0;
    return scene_load(&scene, arena, job, error) == SCENE_LOADED &&
           sweep_job(plain, point, job, arena, error);
}

const char *best_config_text(const Sweep *sweep, const SearchPoint *best, const char *description,
                             Arena *arena, Error *error)
{
    Job job = {0};
    Setup setup;
    if (!search_point_prepare(sweep, best, arena, &setup, error) ||
        !plain_job(sweep, best, arena, &job, error)) {
        return NULL;
    }
    cJSON *config = json_own(cJSON_CreateObject(), arena);
    bool whole = json_put(config, "format", json_number(FORMAT_VERSION)) &&
                 write_text(config, "name", "tuned") &&
                 write_text(config, "description", description);
    for (const cJSON *member = job.config.root != NULL ? job.config.root->child : NULL;
         whole && member != NULL; member = member->next) {
        whole = json_member(config, member->string) != NULL ||
                json_put(config, member->string, json_exact_copy(member));
    }
    for (size_t i = 0; whole && i < job.override_count; i++) {
        if (override_is_config(&job.overrides[i]) &&
            !override_apply(&job.overrides[i], config, arena, error)) {
            return NULL;
        }
    }
    const char *text = whole && name_parts(config, &setup) ? json_print(config, arena) : NULL;
    if (text == NULL) {
        fail_memory(error);
    }
    return text;
}
