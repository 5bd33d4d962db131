#include "formats/override.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/number.h"
#include "formats/config_json.h"
#include "sim/own_parts.h"

enum {
    MAX_COPIED_BYTES = 4 << 20
};

typedef struct {
    const Override *override;
    const cJSON *value;
    size_t *copied; /* bytes of the value's text so far, since * sets many */
    Arena *arena;
    Error *error;
} OverrideEdit;

bool override_parse(const char *text, const char *option, Arena *arena, Override *override,
                    Error *error)
{
    const char *equals = strchr(text, '=');
    if (equals == NULL || equals == text) {
        return fail(error, "%s %s: expected KEY=VALUE, as ego.speed=20", option, text);
    }
    int length = (int)(equals - text);
    while (length > 1 && text[length - 1] == ' ') {
        length--;
    }
    const char *value = equals + 1 + strspn(equals + 1, " ");
    *override = (Override){arena_printf(arena, "%.*s", length, text), value, option};
    return override->key != NULL || fail_memory(error);
}

/* What follows "part." in `key`; "" if the key ends with that part; NULL if it starts otherwise. */
static const char *after(const char *key, const char *part)
{
    size_t length = strlen(part);
    if (strncasecmp(key, part, length) != 0 || (key[length] != '.' && key[length] != '\0')) {
        return NULL;
    }
    return key[length] == '.' ? key + length + 1 : "";
}

static Role role_of(const char *key)
{
    Role role = 0;
    while (role < ROLE_COUNT && after(key, roles[role].key) == NULL) {
        role++;
    }
    return role;
}

bool override_is_config(const Override *override)
{
    return role_of(override->key) < ROLE_COUNT || after(override->key, "sim") != NULL;
}

static bool refuse(const OverrideEdit *edit, const char *why)
{
    return fail(edit->error, "%s: %s: %s", edit->override->option, edit->override->key, why);
}

static bool holds_obstacles(const cJSON *list)
{
    return list->string != NULL && text_same(list->string, "obstacles");
}

/* An obstacle goes by its id, or without one by its place from 1; other items count from 0. */
static const char *item_name(const OverrideEdit *edit, const cJSON *list, const cJSON *item,
                             size_t index)
{
    bool is_obstacle = holds_obstacles(list);
    const cJSON *id = is_obstacle ? json_member(item, "id") : NULL;
    if (id != NULL && cJSON_IsString(id)) {
        return id->valuestring;
    }
    double number = id != NULL ? id->valuedouble : (double)(index + is_obstacle);
    const char *name = arena_text(edit->arena, number_exact(number).text);
    return name != NULL ? name : "";
}

static bool set_below(const OverrideEdit *edit, cJSON *node, const char *key);

/* The others keep their names, also those that go by their place. */
static bool remove_obstacle(const OverrideEdit *edit, cJSON *list, cJSON *obstacle)
{
    size_t index = 0;
    for (cJSON *item = list->child; item != NULL; item = item->next, index++) {
        const cJSON *id = json_member(item, "id");
        if (cJSON_IsObject(item) && id == NULL &&
            !write_text(item, "id", item_name(edit, list, item, index))) {
            return fail_memory(edit->error);
        }
    }
    cJSON_Delete(cJSON_DetachItemViaPointer(list, obstacle));
    return true;
}

static bool set_in_list(const OverrideEdit *edit, cJSON *list, const char *key)
{
    const char *for_all = after(key, "*");
    bool removes = cJSON_IsNull(edit->value) && holds_obstacles(list);
    while (removes && for_all != NULL && for_all[0] == '\0' && list->child != NULL) {
        cJSON_DeleteItemFromArray(list, 0);
    }
    cJSON *best = NULL;
    const char *best_rest = NULL;
    Suggestion suggestion = {.typed = ""};
    size_t index = 0;
    for (cJSON *item = list->child; item != NULL; item = item->next, index++) {
        if (for_all != NULL && !set_below(edit, item, for_all)) {
            return false;
        }
        /* Ids may hold dots or differ only in case: the longest and then the exact one wins. */
        const char *name = item_name(edit, list, item, index);
        const char *rest = after(key, name);
        if (rest != NULL && (best == NULL || strlen(rest) < strlen(best_rest) ||
                             (rest == best_rest && text_starts_with(key, name)))) {
            best = item;
            best_rest = rest;
        }
        suggestion_offer(&suggestion, name);
    }
    if (for_all != NULL) {
        return true;
    }
    if (best == NULL) {
        return fail(edit->error, "%s: %s: no item of the list is called '%.*s'; %s",
                    edit->override->option, edit->override->key, (int)strcspn(key, "."), key,
                    suggestion_advice(&suggestion));
    }
    return removes && best_rest[0] == '\0' ? remove_obstacle(edit, list, best)
                                           : set_below(edit, best, best_rest);
}

/* The member to go into. A missing one is made, and a bare name becomes the object it stands for.
 */
static cJSON *enter(cJSON *object, const char *name)
{
    cJSON *member = json_member(object, name);
    bool is_vehicle = text_same(name, "vehicle");
    if (member != NULL && !(cJSON_IsString(member) && (is_vehicle || role_of(name) < ROLE_COUNT))) {
        return member;
    }
    cJSON *made = text_same(name, "obstacles") ? cJSON_CreateArray() : cJSON_CreateObject();
    if (!write_text(made, is_vehicle ? "preset" : "name", cJSON_GetStringValue(member))) {
        cJSON_Delete(made);
        return NULL;
    }
    return json_put(object, name, made) ? made : NULL;
}

static bool set_below(const OverrideEdit *edit, cJSON *node, const char *key)
{
    size_t length = strcspn(key, ".");
    if (cJSON_IsArray(node) && length > 0) {
        return set_in_list(edit, node, key);
    }
    if (!cJSON_IsObject(node) || length == 0) {
        return refuse(edit, "does not lead to a value; expected a path such as ego.speed");
    }
    if (key[length] == '\0') {
        *edit->copied += strlen(edit->override->value);
        if (*edit->copied > MAX_COPIED_BYTES) {
            return refuse(edit, "its copies are past the limit of 4 MB; edit the file instead");
        }
        return json_put(node, key, cJSON_Duplicate(edit->value, true)) || fail_memory(edit->error);
    }
    const char *name = arena_printf(edit->arena, "%.*s", (int)length, key);
    cJSON *member = name != NULL ? enter(node, name) : NULL;
    return member != NULL ? set_below(edit, member, key + length + 1) : fail_memory(edit->error);
}

/* A mistyped "planner" leads into the scenario, whose reader knows nothing of that word. */
static bool check_first_part(const OverrideEdit *edit, const char *key)
{
    char first[32] = "";
    text_append(first, sizeof first, "%.*s", (int)strcspn(key, "."), key);
    Suggestion suggestion = {.typed = first};
    suggestion_offer(&suggestion, "sim");
    for (Role role = 0; role < ROLE_COUNT; role++) {
        suggestion_offer(&suggestion, roles[role].key);
    }
    return suggestion.distance != 1 || refuse(edit, suggestion_advice(&suggestion));
}

bool override_apply(const Override *override, cJSON *document, Arena *arena, Error *error)
{
    const char *key = after(override->key, "scenario");
    key = key != NULL ? key : override->key;
    const char *text = override->value;
    bool is_json =
        (text[0] != '\0' && strchr("[{\"", text[0]) != NULL) || strcmp(text, "null") == 0;
    Role role = role_of(key);
    /* A label may start with a quote or a bracket too. */
    if (role < ROLE_COUNT &&
        (!is_json || (name_without_label(text) != text &&
                      json_parse(text, override->option, arena, &(Error){0}) == NULL))) {
        const char *rest = after(key, roles[role].key);
        if (rest[0] == '\0' || text_same(rest, "name")) {
            return config_choose(document, role, text) || fail_memory(error);
        }
    }
    OverrideEdit edit = {override, NULL, &(size_t){0}, arena, error};
    size_t depth = 0;
    for (const char *c = key; *c != '\0'; c++) {
        depth += *c == '.';
    }
    if (depth > JSON_MAX_DEPTH) {
        return refuse(&edit, "has more parts than any key");
    }
    if (!check_first_part(&edit, key)) {
        return false;
    }
    const char *in_road = after(key, "road");
    if (in_road != NULL && in_road[0] != '\0' && json_member(document, "road") == NULL) {
        return refuse(&edit, "the scenario is open ground and has no road; its grip is 'friction'");
    }
    edit.value = is_json ? json_parse(text, override->option, arena, error)
                         : json_own(cJSON_CreateString(text), arena);
    if (edit.value == NULL) {
        return !is_json && fail_memory(error);
    }
    return set_below(&edit, document, key);
}
