/* Scenarios, from and to JSON. */
#pragma once

#include "formats/reader.h"
#include "world/scenario.h"

enum {
    MAX_REFERENCE_POINTS = 100000
};

/* The scenario borrows text from `document`. It is called `name` if it states none. */
bool scenario_read(const Reader *reader, const cJSON *document, const char *name,
                   Scenario *scenario);

/* With every default filled in, so that it reads back exactly. NULL when out of memory. */
cJSON *scenario_write(const Scenario *scenario);
