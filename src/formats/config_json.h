/* Configurations, from and to JSON. */
#pragma once

#include "formats/document.h"
#include "formats/reader.h"
#include "sim/config.h"

/* Lays a configuration over the one that its `base` names: a built-in, or a file beside it. */
bool config_resolve(Document *document, Arena *arena, Error *error);

/* A file or a built-in, resolved. */
bool config_load(const char *name, Arena *arena, Document *document, Error *error);

/* The name that a document gives for a role; NULL if it gives none. */
const char *config_part_name(const cJSON *document, Role role);

/* Likewise its key "label". */
const char *config_part_label(const cJSON *document, Role role);

/* Names the part that fills a role, with any label. The parameters that the new part shares with
 * the old are kept. False when out of memory. */
bool config_choose(cJSON *document, Role role, const char *name);

/* A role that the document leaves open goes to the default for the scenario. The configuration
 * borrows text from `document`, and is called `name` if it states none. */
bool config_read(const Reader *reader, const cJSON *document, const char *name,
                 const Scenario *scenario, Config *config);

/* With every default filled in. NULL when out of memory. */
cJSON *config_write(const Config *config);
