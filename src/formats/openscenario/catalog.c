#include "formats/openscenario/catalog.h"

#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "formats/xml_fault.h"
#include "io/folder.h"
#include "io/input.h"

typedef struct {
    const char *source, *name, *stem;
    const XmlNode *node;
} Catalog;

typedef struct {
    Catalog *catalogs;
    size_t count;
    uint64_t checksum;
    Error unreadable; /* matters only if an entry is then not found */
} CatalogFolder;

static bool is_catalog_name(const char *name)
{
    return name[0] != '.' && text_ends_with(name, ".xosc");
}

/* A file that holds no catalog is passed over, since scenarios may share the folder. */
static void read_catalog(const char *path, Arena *arena, CatalogFolder *folder)
{
    Error *error = &folder->unreadable;
    const char *text = path_is_regular(path) ? input_read(path, arena, error) : NULL;
    const XmlNode *root = text != NULL ? xml_parse(text, path, arena, error) : NULL;
    const XmlNode *node = xml_child(root, "Catalog");
    const char *name = xml_attribute(node, "name");
    const char *stem = path_stem(path, arena);
    if (node != NULL && stem != NULL && osc_check_version(root, path, error)) {
        folder->checksum = hash_combine(folder->checksum, text_hash(text));
        folder->catalogs[folder->count++] = (Catalog){path, name != NULL ? name : stem, stem, node};
    }
}

static const void *read_folder(const char *path, Arena *arena, Error *error)
{
    CatalogFolder *folder = ARENA_NEW(arena, CatalogFolder, 1);
    Listing files = {NULL, 0};
    if (folder != NULL && !folder_list(path, is_catalog_name, arena, &files, &folder->unreadable)) {
        return folder;
    }
    if (files.count > CATALOG_MAX_FILES) {
        fail(error, "%s: past the limit of %d .xosc files in a folder of catalogs", path,
             CATALOG_MAX_FILES);
        return NULL;
    }
    if (folder == NULL || (folder->catalogs = ARENA_NEW(arena, Catalog, files.count)) == NULL) {
        fail_memory(error);
        return NULL;
    }
    for (size_t i = 0; i < files.count; i++) {
        read_catalog(files.paths[i], arena, folder);
    }
    return folder;
}

static bool add_folder(CatalogFolders *folders, OscScope *scope, const XmlNode *directory)
{
    const char *named = osc_scope_attribute(scope, directory, "path");
    if (named == NULL) {
        return false;
    }
    const char *path = linked_path(folders->scenario->path, named, scope->arena);
    if (path == NULL) {
        return fail_memory(scope->error);
    }
    for (size_t i = 0; i < folders->count; i++) {
        if (strcmp(folders->paths[i], path) == 0) {
            return true;
        }
    }
    if (folders->count == CATALOG_MAX_FOLDERS) {
        return xml_fault(scope->error, scope->source, directory,
                         "past the limit of %d folders of catalogs", CATALOG_MAX_FOLDERS);
    }
    folders->paths[folders->count++] = path;
    return true;
}

bool catalog_folders(const OscFile *scenario, OscScope *scope, CatalogFolders *folders)
{
    *folders = (CatalogFolders){.scenario = scenario};
    const XmlNode *locations = xml_child(scenario->root, "CatalogLocations");
    for (const XmlNode *kind = locations != NULL ? locations->child : NULL; kind != NULL;
         kind = kind->next) {
        XML_EACH (directory, kind, "Directory") {
            if (!add_folder(folders, scope, directory)) {
                return false;
            }
        }
    }
    return true;
}

uint64_t catalog_folder_checksum(const CatalogFolders *folders, size_t index)
{
    const CatalogFolder *folder =
        linked_files_get(folders->scenario->files, folders->paths[index], read_folder, &(Error){0});
    return folder != NULL ? folder->checksum : 0;
}

static bool fits(const XmlNode *entry, const XmlNode *parent)
{
    static const char *const pairs[][2] = {
        {"Vehicle", "ScenarioObject"},
        {"Pedestrian", "ScenarioObject"},
        {"MiscObject", "ScenarioObject"},
        {"Controller", "ObjectController"},
        {"Controller", "AssignControllerAction"},
        {"Environment", "EnvironmentAction"},
        {"Maneuver", "ManeuverGroup"},
        {"Trajectory", "TrajectoryRef"},
        {"Trajectory", "FollowTrajectoryAction"},
        {"Route", "AssignRouteAction"},
        {"Route", "RouteRef"},
    };
    bool is_listed = false;
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        if (xml_is(parent, pairs[i][1]) && xml_is(entry, pairs[i][0])) {
            return true;
        }
        is_listed = is_listed || xml_is(parent, pairs[i][1]);
    }
    return !is_listed;
}

typedef struct {
    const char *catalog_name, *entry_name;
    const XmlNode *parent;
    bool by_file_name; /* which some editors write in place of the catalog's own */
    bool wants_advice;
    bool has_catalog;
    Suggestion catalogs, entries;
    OscEntry found, second;
} CatalogSearch;

static void search_catalog(CatalogSearch *search, const Catalog *catalog)
{
    if (search->wants_advice) {
        suggestion_offer(&search->catalogs, catalog->name);
    }
    if (strcmp(search->by_file_name ? catalog->stem : catalog->name, search->catalog_name) != 0) {
        return;
    }
    search->has_catalog = true;
    for (const XmlNode *node = catalog->node->child; node != NULL; node = node->next) {
        const char *name = xml_attribute(node, "name");
        bool is_named = name != NULL && strcmp(name, search->entry_name) == 0;
        if (search->wants_advice && name != NULL && fits(node, search->parent)) {
            suggestion_offer(&search->entries, name);
        }
        if (!is_named || !fits(node, search->parent)) {
            continue;
        }
        /* One folder may be named in two ways. */
        if (search->found.node == NULL) {
            search->found = (OscEntry){node, catalog->source};
        } else if (node->line != search->found.node->line ||
                   strcmp(path_name(catalog->source), path_name(search->found.source)) != 0) {
            search->second = (OscEntry){node, catalog->source};
        }
    }
}

static bool search_folders(const CatalogFolders *folders, CatalogSearch *search, Error *error)
{
    for (size_t i = 0; i < folders->count; i++) {
        const CatalogFolder *folder =
            linked_files_get(folders->scenario->files, folders->paths[i], read_folder, error);
        if (folder == NULL) {
            return false;
        }
        for (size_t k = 0; k < folder->count; k++) {
            search_catalog(search, &folder->catalogs[k]);
        }
        if (search->wants_advice) {
            fail_with_faults(error, &folder->unreadable);
        }
    }
    return true;
}

static bool explain_miss(const CatalogFolders *folders, CatalogSearch *search,
                         const OscScope *scope, const XmlNode *reference)
{
    search->wants_advice = true;
    search->catalogs.typed = search->catalog_name;
    search->entries.typed = search->entry_name;
    search_folders(folders, search, scope->error);
    if (search->has_catalog) {
        return xml_fault(scope->error, scope->source, reference,
                         "the catalog '%.60s' has no entry '%.60s' for a <%s>; %s",
                         search->catalog_name, search->entry_name, search->parent->name,
                         search->entries.all[0] != '\0' ? suggestion_advice(&search->entries)
                                                        : "name another catalog");
    }
    return xml_fault(scope->error, scope->source, reference,
                     "no catalog is called '%.60s' in the folders of <CatalogLocations>; %s",
                     search->catalog_name,
                     search->catalogs.all[0] != '\0' ? suggestion_advice(&search->catalogs)
                                                     : "check their paths");
}

bool catalog_find(const CatalogFolders *folders, OscScope *scope, const XmlNode *parent,
                  const XmlNode *reference, OscEntry *entry)
{
    CatalogSearch search = {.catalog_name = osc_scope_attribute(scope, reference, "catalogName"),
                            .entry_name = osc_scope_attribute(scope, reference, "entryName"),
                            .parent = parent};
    if (search.catalog_name == NULL || search.entry_name == NULL ||
        !search_folders(folders, &search, scope->error)) {
        return false;
    }
    search.by_file_name = !search.has_catalog;
    if (search.by_file_name && !search_folders(folders, &search, scope->error)) {
        return false;
    }
    if (search.second.node != NULL) {
        return xml_fault(scope->error, scope->source, reference,
                         "'%.60s' stands both in %s, line %zu, and in %s, line %zu; rename one",
                         search.entry_name, search.found.source, search.found.node->line,
                         search.second.source, search.second.node->line);
    }
    *entry = search.found;
    return entry->node != NULL || explain_miss(folders, &search, scope, reference);
}
