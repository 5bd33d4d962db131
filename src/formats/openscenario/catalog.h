/* Finds the entry that a <CatalogReference> names, among the .xosc files in the folders of a
 * scenario's <CatalogLocations> (ASAM OpenSCENARIO XML 1.3, section 9.6). */
#pragma once

#include "formats/openscenario/parameters.h"
#include "formats/openscenario/resolve.h"

enum {
    CATALOG_MAX_FOLDERS = 32,
    CATALOG_MAX_FILES = 1000 /* in one folder */
};

typedef struct {
    const OscFile *scenario;
    const char *paths[CATALOG_MAX_FOLDERS];
    size_t count;
} CatalogFolders;

typedef struct {
    const XmlNode *node; /* as written */
    const char *source;
} OscEntry;

/* `scope` is the scenario's own. Nothing is read yet. */
bool catalog_folders(const OscFile *scenario, OscScope *scope, CatalogFolders *folders);

/* Of the catalogs in one of them. */
uint64_t catalog_folder_checksum(const CatalogFolders *folders, size_t index);

/* `parent` holds the reference, and so tells what kind of entry fits. */
bool catalog_find(const CatalogFolders *folders, OscScope *scope, const XmlNode *parent,
                  const XmlNode *reference, OscEntry *entry);
