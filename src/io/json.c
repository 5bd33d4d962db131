#include "io/json.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/text.h"
#include "base/utf8.h"

static void append_path(const KeyPath *path, KeyPathText *out)
{
    if (path == NULL) {
        return;
    }
    append_path(path->parent, out);
    if (path->key == NULL) {
        text_append(out->text, sizeof out->text, "[%zu]", path->index);
    } else {
        text_append(out->text, sizeof out->text, "%s%s", path->parent != NULL ? "." : "",
                    path->key);
    }
}

KeyPathText key_path_text(const KeyPath *path)
{
    KeyPathText out = {""};
    append_path(path, &out);
    return out;
}

static void release_tree(void *tree)
{
    cJSON_Delete(tree);
}

cJSON *json_own(cJSON *tree, Arena *arena)
{
    return arena_adopt(arena, tree, release_tree);
}

static uint64_t folded_hash(const char *key)
{
    uint64_t hash = 0;
    for (; *key != '\0'; key++) {
        hash = (hash ^ ((unsigned char)*key | 0x20U)) * 0x100000001b3U;
    }
    return hash;
}

static void report_duplicates(const cJSON *node, const KeyPath *path, const char *source,
                              Error *error)
{
    uint64_t hashes[JSON_MAX_KEYS];
    size_t index = 0;
    for (const cJSON *child = node->child; child != NULL && !error_limit_reached(error);
         child = child->next, index++) {
        const KeyPath here = {path, child->string, index};
        if (child->string != NULL) {
            hashes[index] = folded_hash(child->string);
            size_t twin = 0;
            while (hashes[twin] != hashes[index]) {
                twin++;
            }
            if (twin < index && cJSON_GetObjectItem(node, child->string) != child) {
                fail(error, "%s: %s: duplicate key; keep one of the two", source,
                     key_path_text(&here).text);
            }
        }
        report_duplicates(child, &here, source, error);
    }
}

cJSON *json_parse_past_duplicates(const char *text, const char *source, Arena *arena, Error *error)
{
    /* cJSON keeps its last error in a global. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    char *strict = json_strict(text, source, error);
    if (strict == NULL) {
        return NULL;
    }
    pthread_mutex_lock(&lock);
    cJSON *tree = cJSON_Parse(strict);
    pthread_mutex_unlock(&lock);
    free(strict);

    if (json_own(tree, arena) == NULL) {
        fail_memory(error);
        return NULL;
    }
    report_duplicates(tree, NULL, source, error);
    return tree;
}

cJSON *json_parse(const char *text, const char *source, Arena *arena, Error *error)
{
    int faults = error->count;
    cJSON *tree = json_parse_past_duplicates(text, source, arena, error);
    return error->count == faults ? tree : NULL;
}

cJSON *json_member(const cJSON *object, const char *key)
{
    cJSON *member = cJSON_IsObject(object) ? cJSON_GetObjectItem(object, key) : NULL;
    return cJSON_IsNull(member) ? NULL : member;
}

const char *json_text(const cJSON *node)
{
    return cJSON_IsString(node) ? node->valuestring : "";
}

bool json_put(cJSON *object, const char *key, cJSON *value)
{
    cJSON *old = cJSON_GetObjectItem(object, key);
    if (!cJSON_AddItemToObject(object, key, value)) {
        cJSON_Delete(value);
        return false;
    }
    cJSON_Delete(cJSON_DetachItemViaPointer(object, old));
    return true;
}

bool json_push(cJSON *list, cJSON *value)
{
    if (!cJSON_AddItemToArray(list, value)) {
        cJSON_Delete(value);
        return false;
    }
    return true;
}

cJSON *json_number(double value)
{
    return cJSON_CreateRaw(number_exact(value).text);
}

cJSON *json_exact_copy(const cJSON *tree)
{
    if (cJSON_IsNumber(tree) && isfinite(tree->valuedouble)) {
        return json_number(tree->valuedouble);
    }
    cJSON *copy = cJSON_Duplicate(tree, false);
    for (const cJSON *child = tree->child; copy != NULL && child != NULL; child = child->next) {
        if (!(cJSON_IsObject(tree) ? json_put(copy, child->string, json_exact_copy(child))
                                   : json_push(copy, json_exact_copy(child)))) {
            cJSON_Delete(copy);
            return NULL;
        }
    }
    return copy;
}

const char *json_print(const cJSON *tree, Arena *arena)
{
    char *printed = cJSON_Print(tree);
    char *text = printed != NULL ? arena_printf(arena, "%s\n", printed) : NULL;
    cJSON_free(printed);
    return text != NULL ? utf8_repaired(text, arena) : NULL;
}
