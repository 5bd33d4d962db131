/* What veer has to offer, as tables made from the registries, the parameter tables and the
 * built-in files. */
#pragma once

#include "base/text.h"
#include "report/table.h"

/* "planners", "metrics", ...; ends with NULL. */
extern const char *const catalog_topics[];

/* Every name that can be asked about, by topic. */
void catalog_overview(Table *table);

typedef struct {
    const char *summary; /* a line about a part or a section; else NULL */
    bool scales;         /* some default follows the vehicle */
    size_t hidden;       /* advanced parameters that the table leaves out */
} CatalogEntry;

/* A topic's members, or the parameters of a part or of a section of a scenario. With `all`, those
 * include the advanced ones, which a last column marks. False if there is nothing of that name. */
bool catalog_lookup(const char *name, bool all, Table *table, CatalogEntry *entry);

void catalog_suggest(Suggestion *suggestion, Arena *arena);
