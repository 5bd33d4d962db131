#include "formats/config_json.h"

#include <string.h>

#include "formats/open_params.h"
#include "io/input.h"
#include "sim/own_parts.h"

enum {
    MAX_BASES = 8
};

/* A part is an object with a name, or just the name. NULL if it has none. */
static const char *part_name(const cJSON *node)
{
    return cJSON_GetStringValue(cJSON_IsString(node) ? node : json_member(node, "name"));
}

const char *config_part_name(const cJSON *document, Role role)
{
    return part_name(json_member(document, roles[role].key));
}

static void drop_unshared(cJSON *object, const PartInfo *from, const PartInfo *to)
{
    ParamList had;
    ParamList has;
    param_list(from->params, &had);
    param_list(to->params, &has);
    for (size_t i = 0; i < had.count; i++) {
        if (param_find(&has, had.items[i].name) == NULL) {
            cJSON_DeleteItemFromObject(object, had.items[i].name);
        }
    }
}

/* A stored run of a program has these, and the program need not be at hand to tell. */
static void drop_program_keys(cJSON *object)
{
    static const char *const keys[] = {"timeout", "start_timeout", "send_lanelets"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        cJSON_DeleteItemFromObject(object, keys[i]);
    }
}

/* A part that is chosen again without a label keeps the one it has. */
static bool write_name(cJSON *object, const char *name)
{
    Arena arena = {0};
    const char *part = name_without_label(name);
    const char *old = cJSON_GetStringValue(json_member(object, "name"));
    const char *labelled =
        part == name && old != NULL && strcmp(name_without_label(old), part) == 0 ? old : name;
    const char *label = name_shown(labelled, &arena);
    if (old != NULL && labelled != old && label_in(object) != NULL) {
        cJSON_DeleteItemFromObject(object, "label");
    }
    bool whole = label != NULL && (label == labelled || write_label(object, label)) &&
                 write_text(object, "name", part);
    arena_free(&arena);
    return whole;
}

bool config_choose(cJSON *document, Role role, const char *name)
{
    cJSON *object = json_member(document, roles[role].key);
    const char *old = part_name(object);
    const PartInfo *to = role_find(role, name);
    const bool is_users = name_refers_to_code(name) || (to != NULL && (to->traits & OPEN_PARAMS));
    if (!cJSON_IsObject(object) || (old != NULL && name_refers_to_code(old) && !is_users)) {
        object = cJSON_CreateObject();
        return json_put(document, roles[role].key, object) && write_name(object, name);
    }
    const PartInfo *from = old != NULL ? role_find(role, old) : NULL;
    if (from != NULL && to != NULL) {
        drop_unshared(object, from, to);
    } else if (old != NULL && name_command(old) != NULL && name_command(name) == NULL) {
        drop_program_keys(object);
    }
    return write_name(object, name);
}

/* Copies the members of `top` into `base`, going into the objects that both have. */
static bool merge_into(cJSON *base, const cJSON *top)
{
    const cJSON *member = NULL;
    cJSON_ArrayForEach (member, top) {
        cJSON *under = json_member(base, member->string);
        if (cJSON_IsObject(under) && cJSON_IsObject(member)
                ? !merge_into(under, member)
                : !json_put(base, member->string, cJSON_Duplicate(member, true))) {
            return false;
        }
    }
    return true;
}

static bool inherit(cJSON *base, cJSON *top)
{
    cJSON_DeleteItemFromObject(base, "name");
    cJSON_DeleteItemFromObject(base, "description");
    cJSON_DeleteItemFromObject(top, "base");
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const cJSON *part = json_member(top, roles[role].key);
        if (part_name(part) != NULL && !config_choose(base, role, part_name(part))) {
            return false;
        }
        if (cJSON_IsString(part)) {
            cJSON_DeleteItemFromObject(top, roles[role].key);
        }
    }
    return merge_into(base, top);
}

static bool resolve(Document *document, int depth, Arena *arena, Error *error)
{
    const Reader reader = {.source = document->source, .arena = arena, .error = error};
    int faults = error->count;
    const char *name = read_format(&reader, document->root, NULL)
                           ? read_text(&reader, document->root, NULL, "base", NULL)
                           : NULL;
    if (name == NULL) {
        return error->count == faults;
    }
    if (depth == MAX_BASES) {
        return read_fault(&reader, AT_KEY(NULL, "base"),
                          "more than %d bases in a row; does one lead back to itself?", MAX_BASES);
    }
    Builtin builtin;
    Document base = {.source = name};
    if (builtin_find(BUILTIN_CONFIGS, name, &builtin)) {
        base.root = json_parse(builtin.text, name, arena, error);
    } else if ((name = path_beside(document->source, name, arena)) == NULL) {
        return fail_memory(error);
    } else if (strcmp(name, "-") == 0 || (path_is_file(name) && !path_is_regular(name))) {
        return read_fault(&reader, AT_KEY(NULL, "base"), "%s is a pipe or a device; name a file",
                          name);
    } else {
        document_load(name, BUILTIN_CONFIGS, "configuration", arena, &base, error);
    }
    if (base.root == NULL || !resolve(&base, depth + 1, arena, error)) {
        return false;
    }
    bool merged = inherit(base.root, document->root);
    document->root = base.root;
    return merged || fail_memory(error);
}

bool config_resolve(Document *document, Arena *arena, Error *error)
{
    return resolve(document, 0, arena, error);
}

bool config_load(const char *name, Arena *arena, Document *document, Error *error)
{
    return document_load(name, BUILTIN_CONFIGS, "configuration", arena, document, error) &&
           config_resolve(document, arena, error);
}

const char *config_part_label(const cJSON *document, Role role)
{
    return label_in(json_member(document, roles[role].key));
}

static void read_label(const Reader *reader, const cJSON *document, Role role, const char *name,
                       Part *part)
{
    part->label = config_part_label(document, role);
    if (name_without_label(name) != name &&
        (part->label = name_shown(name, reader->arena)) == NULL) {
        fail_memory(reader->error);
    }
    if (part->label != NULL && part->label[strspn(part->label, " ")] == '\0') {
        read_fault(reader, AT_KEY(AT_KEY(NULL, roles[role].key), "label"),
                   "is empty; leave it out");
    }
}

static void read_part(const Reader *reader, const cJSON *document, Role role,
                      const Scenario *scenario, Part *part)
{
    static const char *const others[] = {"name", "label", NULL};
    const KeyPath *path = AT_KEY(NULL, roles[role].key);
    const cJSON *node = json_member(document, roles[role].key);
    const char *name = cJSON_IsString(node)
                           ? node->valuestring
                           : read_text(reader, node, path, "name", role_default(role, scenario));
    read_label(reader, document, role, name, part);
    part->info = role_find(role, name);
    if (part->info == NULL) {
        read_fault(reader, AT_KEY(path, "name"), "%s", role_advice(role, name).text);
        return;
    }
    part->settings = reader_alloc(reader, 1, part->info->settings_size);
    if (part->settings == NULL) {
        return;
    }
    param_scaled_defaults(part->info->params, scenario_scale(scenario), part->settings);
    const cJSON *object = cJSON_IsString(node) ? NULL : node;
    if ((part->info->traits & OPEN_PARAMS
             ? read_open_params(reader, object, path, part)
             : read_params_over(reader, object, path, part->info->params, part->settings,
                                others)) &&
        part->info->conflict != NULL && part->info->conflict(part->settings) != NULL) {
        read_fault(reader, path, "%s", part->info->conflict(part->settings));
    }
}

/* Among others as slow as itself, a vehicle that is slow for its length has longer to wait. */
static void set_sim_defaults(const Scenario *scenario, SimSettings *sim)
{
    const double least_stuck_lengths = 12; /* as the help of stuck_time says */
    const Vehicle *vehicle = &scenario->vehicle;
    param_scaled_defaults(sim_params, scenario_scale(scenario), sim);
    if (scenario->road == NULL && vehicle->scale_defaults) {
        double wait = least_stuck_lengths * vehicle->length / vehicle->max_speed;
        sim->stuck_time = greater(sim->stuck_time, wait);
    }
}

bool config_read(const Reader *reader, const cJSON *document, const char *name,
                 const Scenario *scenario, Config *config)
{
    static const char *const keys[] = {"format", "name", "description", "planner", "tracker",
                                       "model",  "sim",  "$schema",     NULL};
    int faults = reader->error->count;
    if (!read_format(reader, document, NULL)) {
        return false;
    }
    *config = (Config){
        .name = read_text(reader, document, NULL, "name", name),
        .description = read_text(reader, document, NULL, "description", NULL),
    };
    read_params(reader, document, NULL, NULL, config, keys);
    for (Role role = 0; role < ROLE_COUNT; role++) {
        read_part(reader, document, role, scenario, &config->parts[role]);
    }
    set_sim_defaults(scenario, &config->sim);
    read_params_over(reader, json_member(document, "sim"), AT_KEY(NULL, "sim"), sim_params,
                     &config->sim, NULL);
    return reader->error->count == faults;
}

cJSON *config_write(const Config *config)
{
    cJSON *document = cJSON_CreateObject();
    bool whole = json_put(document, "format", json_number(FORMAT_VERSION)) &&
                 write_text(document, "name", config->name) &&
                 write_text(document, "description", config->description);
    for (Role role = 0; whole && role < ROLE_COUNT; role++) {
        const Part *part = &config->parts[role];
        cJSON *object = cJSON_AddObjectToObject(document, roles[role].key);
        whole = write_text(object, "name", part->info->name) && write_label(object, part->label) &&
                write_params(object, part->info->params, part->settings) &&
                write_open_params(object, part);
    }
    if (whole && write_section(document, "sim", sim_params, &config->sim) != NULL) {
        return document;
    }
    cJSON_Delete(document);
    return NULL;
}
