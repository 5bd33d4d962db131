#include "formats/reader.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "base/utf8.h"

static const char *source_of(const Reader *reader, const char *path)
{
    size_t length = strlen(path);
    for (size_t i = reader->override_count; length > 0 && i-- > 0;) {
        if (text_same(reader->overrides[i].key, path)) {
            return reader->overrides[i].option;
        }
    }
    return reader->source;
}

__attribute__((format(printf, 5, 0))) static void add_line(Error *lines, const Reader *reader,
                                                           const char *label, const KeyPath *path,
                                                           const char *format, va_list arguments)
{
    char message[768];
    vsnprintf(message, sizeof message, format, arguments);
    KeyPathText place = key_path_text(path);
    fail(lines, "%s: %s%s%s%s", source_of(reader, place.text), label, place.text,
         path != NULL ? ": " : "", message);
}

bool read_fault(const Reader *reader, const KeyPath *path, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_line(reader->error, reader, "", path, format, arguments);
    va_end(arguments);
    return false;
}

void read_warning(const Reader *reader, const KeyPath *path, const char *format, ...)
{
    if (reader->warnings == NULL || error_limit_reached(reader->warnings)) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    add_line(reader->warnings, reader, "warning: ", path, format, arguments);
    va_end(arguments);
}

bool reader_has_too_many_faults(const Reader *reader)
{
    return error_limit_reached(reader->error);
}

void *reader_alloc(const Reader *reader, size_t count, size_t size)
{
    void *memory = arena_alloc(reader->arena, count, size);
    if (memory == NULL) {
        fail_memory(reader->error);
    }
    return memory;
}

/* A value as a message shows it. */
static ParamText shown(const cJSON *node)
{
    ParamText out = {""};
    if (cJSON_IsString(node)) {
        text_append(out.text, sizeof out.text, "'%.60s'", node->valuestring);
    } else if (cJSON_IsNumber(node)) {
        text_append(out.text, sizeof out.text, "%.10g", node->valuedouble);
    } else if (cJSON_IsBool(node)) {
        text_append(out.text, sizeof out.text, "%s", cJSON_IsTrue(node) ? "true" : "false");
    } else if (cJSON_IsNull(node)) {
        text_append(out.text, sizeof out.text, "null");
    } else {
        text_append(out.text, sizeof out.text, "%s", cJSON_IsArray(node) ? "a list" : "an object");
    }
    return out;
}

static bool value_of(const Param *param, const cJSON *node, double *value)
{
    if (cJSON_IsString(node) || cJSON_IsRaw(node)) {
        return param_parse(param, node->valuestring, value);
    }
    if (cJSON_IsBool(node)) {
        *value = cJSON_IsTrue(node);
        return param->type == TYPE_BOOL;
    }
    *value = node->valuedouble;
    return cJSON_IsNumber(node) && param->type != TYPE_CHOICE;
}

/* What makes text no number, to follow a message; "" if there is no more to say. */
static ParamText number_advice(const Param *param, const char *text)
{
    ParamText out = {""};
    double ignored = 0;
    const char *end = number_scan(text, &ignored);
    if (end != NULL && end[0] == ',' && isdigit((unsigned char)end[1])) {
        text_append(out.text, sizeof out.text,
                    "; a comma may be a decimal mark or group thousands, so use a decimal point");
    } else if (strstr(text, "“") != NULL || strstr(text, "”") != NULL) {
        text_append(out.text, sizeof out.text, "; leave out the curly quotes");
    } else if (param->unit != UNIT_NONE) {
        text_append(out.text, sizeof out.text, "; its units are %s",
                    unit_spellings(param->unit).text);
    }
    return out;
}

static void warn_of_unit(const Reader *reader, const KeyPath *path, const Param *param,
                         double value)
{
    if (reader->warnings == NULL) {
        return;
    }
    ParamText warning = param_unit_warning(param, value);
    if (warning.text[0] != '\0') {
        read_warning(reader, path, "%s", warning.text);
    }
}

void read_value(const Reader *reader, const cJSON *node, const KeyPath *path, const Param *param,
                void *settings)
{
    double value = 0;
    bool parsed = value_of(param, node, &value);
    bool is_text = cJSON_IsString(node);
    if (!parsed || !param_allows(param, value)) {
        read_fault(reader, path, "expected %s, got %s%s", param_expectation(param).text,
                   shown(node).text,
                   !parsed && is_text ? number_advice(param, node->valuestring).text : "");
        return;
    }
    param_store(param, settings, value);
    if (param->unit != UNIT_NONE && (!is_text || number_parse(node->valuestring, &(double){0}))) {
        warn_of_unit(reader, path, param, value);
    }
}

static void fail_unknown_key(const Reader *reader, const KeyPath *path, const ParamList *list,
                             const char *const *others)
{
    Suggestion suggestion = {.typed = path->key};
    for (size_t i = 0; i < list->count; i++) {
        suggestion_offer(&suggestion, list->items[i].name);
    }
    for (; others != NULL && *others != NULL; others++) {
        suggestion_offer(&suggestion, *others);
    }
    read_fault(reader, path, "unknown key; %s", suggestion_advice(&suggestion));
}

bool read_params_over(const Reader *reader, const cJSON *object, const KeyPath *path,
                      const Param *table, void *settings, const char *const *others)
{
    if (object != NULL && !cJSON_IsObject(object)) {
        return read_fault(reader, path, "expected an object in { }, got %s", shown(object).text);
    }
    int faults = reader->error->count;
    ParamList list;
    param_list(table, &list);
    const cJSON *member = NULL;
    cJSON_ArrayForEach (member, object) {
        const Param *param = param_find(&list, member->string);
        if (param != NULL && !cJSON_IsNull(member)) {
            read_value(reader, member, AT_KEY(path, param->name), param, settings);
        } else if (param == NULL && (others == NULL || text_index(others, member->string) < 0)) {
            fail_unknown_key(reader, AT_KEY(path, member->string), &list, others);
        }
    }
    return reader->error->count == faults;
}

bool read_params(const Reader *reader, const cJSON *object, const KeyPath *path, const Param *table,
                 void *settings, const char *const *others)
{
    param_defaults(table, settings);
    return read_params_over(reader, object, path, table, settings, others);
}

bool read_tuple(const Reader *reader, const cJSON *node, const KeyPath *path, const Param *table,
                size_t required, void *settings)
{
    int faults = reader->error->count;
    if (!cJSON_IsArray(node)) {
        read_params(reader, node, path, table, settings, NULL);
    } else {
        param_defaults(table, settings);
        const Param *param = table;
        for (const cJSON *item = node->child; item != NULL; item = item->next, param++) {
            if (param->type == TYPE_END) {
                return read_fault(reader, path, "too many values; the last is '%s'",
                                  param[-1].name);
            }
            read_value(reader, item, AT_KEY(path, param->name), param, settings);
        }
    }
    for (size_t i = 0; i < required && reader->error->count == faults; i++) {
        if (isnan(param_load(&table[i], settings))) {
            read_fault(reader, path, "'%s' is missing; add it", table[i].name);
        }
    }
    return reader->error->count == faults;
}

const char *read_text(const Reader *reader, const cJSON *object, const KeyPath *path,
                      const char *key, const char *fallback)
{
    const cJSON *node = json_member(object, key);
    if (cJSON_IsString(node)) {
        return node->valuestring;
    }
    if (cJSON_IsNumber(node)) {
        const char *digits = arena_text(reader->arena, number_exact(node->valuedouble).text);
        return digits != NULL || fail_memory(reader->error) ? digits : fallback;
    }
    if (node != NULL) {
        read_fault(reader, AT_KEY(path, key), "expected text in quotes, got %s", shown(node).text);
    }
    return fallback;
}

const char *read_path(const Reader *reader, const cJSON *object, const KeyPath *path,
                      const char *key, const char *fallback)
{
    const cJSON *bytes = json_member(object, key);
    if (!cJSON_IsArray(bytes)) {
        return read_text(reader, object, path, key, fallback);
    }
    char *text = reader_alloc(reader, (size_t)cJSON_GetArraySize(bytes) + 1, 1);
    char *end = text;
    for (const cJSON *byte = bytes->child; text != NULL && byte != NULL; byte = byte->next) {
        *end++ = (char)byte->valueint;
    }
    return text != NULL ? text : fallback;
}

static size_t count_children(const Reader *reader, const cJSON *node, const KeyPath *path,
                             bool is_list, size_t limit)
{
    if (node != NULL && !(is_list ? cJSON_IsArray(node) : cJSON_IsObject(node))) {
        read_fault(reader, path, "expected %s, got %s",
                   is_list ? "a list in [ ]" : "an object in { }", shown(node).text);
        return 0;
    }
    size_t count = (size_t)cJSON_GetArraySize(node);
    if (count > limit) {
        read_fault(reader, path, "%zu items are past the limit of %zu", count, limit);
        return 0;
    }
    return count;
}

size_t read_list(const Reader *reader, const cJSON *list, const KeyPath *path, size_t limit)
{
    return count_children(reader, list, path, true, limit);
}

size_t read_members(const Reader *reader, const cJSON *object, const KeyPath *path, size_t limit)
{
    return count_children(reader, object, path, false, limit);
}

Vec2 *read_points(const Reader *reader, const cJSON *list, const KeyPath *path, size_t limit,
                  size_t *count)
{
    static const Param point_params[] = {
        PARAM_REAL(Vec2, x, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
        PARAM_REAL(Vec2, y, UNIT_M, NAN, -1e7, 1e7, CHOSEN, ""),
        PARAM_END,
    };
    int faults = reader->error->count;
    size_t listed = read_list(reader, list, path, limit);
    Vec2 *points = reader_alloc(reader, listed, sizeof *points);
    const cJSON *item = listed > 0 && points != NULL ? list->child : NULL;
    *count = 0;
    for (size_t i = 0; item != NULL && !reader_has_too_many_faults(reader);
         item = item->next, i++) {
        Vec2 *point = &points[*count];
        if (read_tuple(reader, item, AT_INDEX(path, i), point_params, 2, point) &&
            (*count == 0 || vec_distance(*point, point[-1]) > 1e-6)) {
            ++*count;
        }
    }
    return reader->error->count == faults ? points : NULL;
}

bool read_format(const Reader *reader, const cJSON *document, const KeyPath *path)
{
    static const Param format = {.type = TYPE_INT, .min = 1, .max = 1e9};
    if (!cJSON_IsObject(document)) {
        return read_fault(reader, path, "expected an object in { }, got %s", shown(document).text);
    }
    const cJSON *node = json_member(document, "format");
    double version = FORMAT_VERSION;
    if (node != NULL && !(value_of(&format, node, &version) && param_allows(&format, version))) {
        return read_fault(reader, AT_KEY(path, "format"), "expected %d, got %s", FORMAT_VERSION,
                          shown(node).text);
    }
    if (version > FORMAT_VERSION) {
        return read_fault(reader, AT_KEY(path, "format"),
                          "format %.0f is newer than veer %s, which reads format %d; upgrade veer",
                          version, VEER_VERSION, FORMAT_VERSION);
    }
    return true;
}

static cJSON *value_node(const Param *param, double value)
{
    if (param->type == TYPE_BOOL) {
        return cJSON_CreateBool(value != 0);
    }
    return param->type == TYPE_CHOICE ? cJSON_CreateString(param->choices[(size_t)value])
                                      : json_number(value);
}

bool write_params(cJSON *object, const Param *table, const void *settings)
{
    ParamList list;
    param_list(table, &list);
    for (const Param *param = list.items; param < list.items + list.count; param++) {
        double value = param_load(param, settings);
        if (!isnan(value) && !json_put(object, param->name, value_node(param, value))) {
            return false;
        }
    }
    return object != NULL;
}

bool write_text(cJSON *object, const char *key, const char *text)
{
    return text == NULL || json_put(object, key, cJSON_CreateString(text));
}

bool write_path(cJSON *object, const char *key, const char *path)
{
    if (path == NULL || is_utf8(path, strlen(path))) {
        return write_text(object, key, path);
    }
    cJSON *bytes = cJSON_AddArrayToObject(object, key);
    while (*path != '\0' && json_push(bytes, cJSON_CreateNumber((unsigned char)*path))) {
        path++;
    }
    return *path == '\0';
}

bool write_points(cJSON *object, const char *key, const Vec2 *points, size_t count)
{
    cJSON *list = count > 0 ? cJSON_AddArrayToObject(object, key) : NULL;
    for (size_t i = 0; i < count; i++) {
        cJSON *pair = cJSON_CreateArray();
        if (!json_push(list, pair) || !json_push(pair, json_number(points[i].x)) ||
            !json_push(pair, json_number(points[i].y))) {
            return false;
        }
    }
    return true;
}

cJSON *write_section(cJSON *object, const char *key, const Param *table, const void *settings)
{
    cJSON *section = cJSON_AddObjectToObject(object, key);
    return write_params(section, table, settings) ? section : NULL;
}
