#include "formats/openscenario/scenario_file.h"

#include "base/random.h"
#include "formats/opendrive/opendrive.h"
#include "formats/openscenario/catalog.h"
#include "formats/openscenario/distribution.h"
#include "formats/results.h"
#include "formats/xml_fault.h"
#include "io/input.h"

static bool check_is_scenario(const OscFile *file, Error *error)
{
    const XmlNode *catalog = xml_child(file->root, "Catalog");
    if (catalog != NULL) {
        return xml_fault(error, file->source, catalog,
                         "a catalog cannot be run; name a scenario that uses it");
    }
    return xml_child(file->root, "Storyboard") != NULL ||
           xml_fault(error, file->source, file->root, "a scenario needs a <Storyboard>");
}

static bool parse_file(OscScenario *scenario, Arena *arena, Error *error)
{
    OscFile *file = &scenario->file;
    file->root = xml_parse(scenario->text, file->source, arena, error);
    return file->root != NULL && osc_check_version(file->root, file->source, error);
}

/* Replaces a distribution's file by the scenario that it names. */
static bool follow_distribution(OscScenario *scenario, const XmlNode *node, Arena *arena,
                                Error *error)
{
    OscFile *file = &scenario->file;
    const Reader reader = {.source = file->source, .arena = arena, .error = error};
    const XmlNode *link = xml_child(node, "ScenarioFile");
    const char *named = xml_attribute(link, "filepath");
    if (named == NULL) {
        return xml_fault(error, file->source, node, "needs a <ScenarioFile> with a filepath");
    }
    const char *path = linked_path(file->path, named, arena);
    if (path == NULL) {
        return fail_memory(error);
    }
    if (!text_ends_with(path, ".xosc") || !path_is_regular(path)) {
        return xml_fault(error, file->source, link, "%s is no .xosc file; correct the filepath",
                         path);
    }
    file->source = file->path = path;
    scenario->text = input_read(path, arena, error);
    if (scenario->text == NULL || !parse_file(scenario, arena, error) ||
        !check_is_scenario(file, error)) {
        return false;
    }
    scenario->distribution = distribution_read(&reader, node, file);
    return scenario->distribution != NULL;
}

const OscScenario *osc_scenario_load(const Document *document, Arena *arena, Error *error)
{
    OscScenario *scenario = ARENA_NEW(arena, OscScenario, 1);
    if (scenario == NULL) {
        fail_memory(error);
        return NULL;
    }
    *scenario = (OscScenario){
        .file = {.source = document->source, .path = document->origin, .files = document->files},
        .text = document->text};
    if (!parse_file(scenario, arena, error)) {
        return NULL;
    }
    const XmlNode *node = xml_child(scenario->file.root, "ParameterValueDistribution");
    return (node != NULL ? follow_distribution(scenario, node, arena, error)
                         : check_is_scenario(&scenario->file, error))
               ? scenario
               : NULL;
}

bool override_is_openscenario(const Override *override)
{
    return override_is_parameter(override) || text_same(override->key, EGO_KEY) ||
           text_same(override->key, ROUTE_SIDES_KEY);
}

/* The last value of a key; NULL if it has none. */
static const char *override_value(const Reader *reader, const char *key)
{
    for (size_t i = reader->override_count; i-- > 0;) {
        if (text_same(reader->overrides[i].key, key)) {
            return reader->overrides[i].value;
        }
    }
    return NULL;
}

/* Puts the values that a distribution fixes before the reader's own, which must settle the rest. */
static bool choose_case(Reader *reader, const cJSON *distribution)
{
    Override *all = reader_alloc(reader, MAX_VARIED_KEYS + reader->override_count, sizeof *all);
    if (all == NULL) {
        return false;
    }
    size_t count = 0;
    for (const cJSON *factor = distribution->child; factor != NULL; factor = factor->next) {
        for (const cJSON *list = factor->child; list != NULL; list = list->next) {
            if (list->child->next != NULL && override_value(reader, list->string) == NULL) {
                return fail(reader->error,
                            "%s: is a distribution of %.0f cases; give it to 'veer sweep' by "
                            "itself, or run the scenario that it names",
                            reader->source, distribution_cases(distribution));
            }
            all[count++] = (Override){list->string, list->child->valuestring, reader->source};
        }
    }
    for (size_t i = 0; i < reader->override_count; i++) {
        all[count++] = reader->overrides[i];
    }
    reader->overrides = all;
    reader->override_count = count;
    return true;
}

static const XmlNode *logic_file(const XmlNode *root)
{
    return xml_child(xml_child(root, "RoadNetwork"), "LogicFile");
}

static const OdrNetwork *load_road(const Reader *reader, const OscFile *file, const XmlNode *link)
{
    const char *path = linked_path(file->path, xml_attribute(link, "filepath"), reader->arena);
    if (path == NULL) {
        fail_memory(reader->error);
        return NULL;
    }
    const OdrNetwork *network = opendrive_load(file->files, path, reader->error);
    if (network == NULL && !path_is_regular(path)) {
        osc_fault(reader->error, link, "names that road; correct the filepath");
    }
    return network;
}

static bool name_road(cJSON *document, const char *named)
{
    cJSON *road = json_member(document, "road");
    return write_text(road != NULL ? road : cJSON_AddObjectToObject(document, "road"),
                      OPENDRIVE_KEY, named);
}

cJSON *osc_scenario_document(const Reader *reader, const OscScenario *scenario)
{
    Reader chosen = *reader;
    if (override_value(reader, "road." OPENDRIVE_KEY) != NULL) {
        fail(reader->error,
             "%s: its positions are on its own road; change its <LogicFile>, not "
             "road." OPENDRIVE_KEY,
             reader->source);
        return NULL;
    }
    const XmlNode *root =
        scenario->distribution == NULL || choose_case(&chosen, scenario->distribution)
            ? osc_resolve(&chosen, &scenario->file)
            : NULL;
    const char *named = xml_attribute(logic_file(root), "filepath");
    const bool has_road = named != NULL && named[0] != '\0';
    const OdrNetwork *network =
        has_road ? load_road(reader, &scenario->file, logic_file(root)) : NULL;
    if (root == NULL || (has_road && network == NULL)) {
        return NULL;
    }
    const OscChoices choices = {override_value(reader, EGO_KEY),
                                override_value(reader, ROUTE_SIDES_KEY)};
    cJSON *document = openscenario_translate(root, network, choices, reader->arena, reader->error,
                                             reader->warnings);
    if (document != NULL && has_road && !name_road(document, named)) {
        fail_memory(reader->error);
        return NULL;
    }
    return document;
}

bool osc_scenario_excludes(const Reader *reader, const OscScenario *scenario)
{
    Reader chosen = *reader;
    OscScope scope;
    bool excluded = false;
    if ((scenario->distribution == NULL || choose_case(&chosen, scenario->distribution)) &&
        osc_own_scope(&chosen, &scenario->file, &scope)) {
        osc_scope_check_constraints(&scope, &excluded);
    }
    return excluded;
}

static uint64_t with_catalogs(uint64_t hash, const OscFile *file, OscScope *scope)
{
    CatalogFolders folders;
    catalog_folders(file, scope, &folders);
    for (size_t i = 0; i < folders.count; i++) {
        hash = hash_combine(hash, catalog_folder_checksum(&folders, i));
    }
    return hash;
}

static uint64_t with_road(uint64_t hash, const OscFile *file, const char *named)
{
    return named != NULL && text_ends_with(named, ".xodr")
               ? hash_combine(hash, linked_checksum(file->path, named))
               : hash;
}

uint64_t osc_scenario_checksum(const OscScenario *scenario)
{
    const OscFile *file = &scenario->file;
    Arena arena = {0};
    const Reader reader = {.source = file->source, .arena = &arena, .error = &(Error){0}};
    uint64_t hash = text_hash(scenario->text);
    OscScope scope;
    if (osc_own_scope(&reader, file, &scope)) {
        const XmlNode *link = logic_file(file->root);
        hash = with_catalogs(hash, file, &scope);
        hash = with_road(hash, file,
                         link != NULL ? osc_scope_attribute(&scope, link, "filepath") : NULL);
    }
    const cJSON *factor = NULL;
    cJSON_ArrayForEach (factor, scenario->distribution) {
        for (const cJSON *list = factor->child; list != NULL; list = list->next) {
            for (const cJSON *value = list->child; value != NULL; value = value->next) {
                hash = with_road(hash, file, value->valuestring);
            }
        }
    }
    arena_free(&arena);
    return hash;
}
