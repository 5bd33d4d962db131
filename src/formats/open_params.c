#include "formats/open_params.h"

#include "base/text.h"
#include "sim/own_parts.h"

static const Param any_number = {.name = "value", .type = TYPE_REAL, .min = -1e300, .max = 1e300};

/* The command line gives every value as text, so text that is a number counts as one. */
static bool reads_as_number(const char *text)
{
    return param_parse(&any_number, text, &(double){0});
}

const char *label_in(const cJSON *object)
{
    const char *label = cJSON_GetStringValue(json_member(object, "label"));
    const char *name = cJSON_GetStringValue(json_member(object, "name"));
    if (label == NULL || (reads_as_number(label) && name != NULL && name_refers_to_code(name))) {
        return NULL;
    }
    return without_text_prefix(label);
}

bool write_label(cJSON *object, const char *label)
{
    Arena arena = {0};
    const char *stored =
        label != NULL && (reads_as_number(label) || text_starts_with(label, TEXT_PREFIX))
            ? arena_printf(&arena, TEXT_PREFIX "%s", label)
            : label;
    bool whole = label == NULL || (stored != NULL && write_text(object, "label", stored));
    arena_free(&arena);
    return whole;
}

static void read_undeclared(const Reader *reader, const cJSON *member, const KeyPath *path,
                            OpenSettings *open)
{
    const size_t i = open->count++;
    open->names[i] = member->string;
    if (cJSON_IsBool(member)) {
        open->texts[i] = cJSON_IsTrue(member) ? "true" : "false";
    } else if (cJSON_IsString(member) && !reads_as_number(member->valuestring)) {
        open->texts[i] = member->valuestring;
    } else if (cJSON_IsArray(member) || cJSON_IsObject(member)) {
        read_fault(reader, path, "expected a number or text, got %s",
                   cJSON_IsArray(member) ? "a list" : "an object");
    } else {
        read_value(reader, member, path, &any_number, &open->values[i]);
    }
}

static void read_declared(const Reader *reader, const cJSON *object, const KeyPath *path,
                          const VeerParamSpec *spec, OpenSettings *open)
{
    const size_t i = open->count++;
    const cJSON *member = json_member(object, spec->name);
    open->names[i] = spec->name;
    open->values[i] = spec->value;
    if (spec->text != NULL) {
        open->texts[i] = read_text(reader, object, path, spec->name, spec->text);
    } else if (member != NULL) {
        Param number = any_number;
        if (spec->min != 0 || spec->max != 0) {
            number.min = spec->min;
            number.max = spec->max;
        }
        read_value(reader, member, AT_KEY(path, spec->name), &number, &open->values[i]);
    }
}

/* A declared name that is in the table gives that parameter another default. */
static void read_all_declared(const Reader *reader, const cJSON *object, const KeyPath *path,
                              const ParamList *table, const Part *part)
{
    for (const VeerParamSpec *spec = own_part_declared(part->info); spec->name != NULL; spec++) {
        const Param *param = param_find(table, spec->name);
        if (param == NULL) {
            read_declared(reader, object, path, spec, part->settings);
        } else if (param_allows(param, spec->value)) {
            param_store(param, part->settings, spec->value);
        } else {
            read_fault(reader, AT_KEY(path, spec->name), "%s declares the default %g; expected %s",
                       part->info->name, spec->value, param_expectation(param).text);
        }
    }
}

static bool is_open_key(const cJSON *object, const cJSON *member, const ParamList *table)
{
    const char *key = member->string;
    return !text_same(key, "name") && !(text_same(key, "label") && label_in(object) != NULL) &&
           param_find(table, key) == NULL && text_is_identifier(key);
}

bool read_open_params(const Reader *reader, const cJSON *object, const KeyPath *path,
                      const Part *part)
{
    const int faults = reader->error->count;
    OpenSettings *open = part->settings;
    ParamList table;
    param_list(part->info->params, &table);
    open->part = part->info;
    if (own_part_declared(part->info) != NULL) {
        read_all_declared(reader, object, path, &table, part);
    } else {
        for (const cJSON *member = cJSON_IsObject(object) ? object->child : NULL; member != NULL;
             member = member->next) {
            if (is_open_key(object, member, &table) && open->count < MAX_OPEN_PARAMS) {
                read_undeclared(reader, member, AT_KEY(path, member->string), open);
            }
        }
    }
    const char *others[MAX_OPEN_PARAMS + 3] = {"name", "label"};
    for (size_t i = 0; i < open->count; i++) {
        others[2 + i] = open->names[i];
    }
    read_params_over(reader, object, path, part->info->params, part->settings, others);
    return reader->error->count == faults;
}

bool write_open_params(cJSON *object, const Part *part)
{
    const OpenSettings *open = part->settings;
    bool whole = true;
    for (size_t i = 0; whole && (part->info->traits & OPEN_PARAMS) && i < open->count; i++) {
        whole = open->texts[i] != NULL
                    ? write_text(object, open->names[i], open->texts[i])
                    : json_put(object, open->names[i], json_number(open->values[i]));
    }
    return whole;
}
