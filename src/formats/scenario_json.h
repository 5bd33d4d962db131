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

/* A preset's name or an object; NULL gives the default car. */
void vehicle_read(const Reader *reader, const cJSON *node, const KeyPath *path, bool on_road,
                  Vehicle *vehicle);

/* With every default filled in, so that it reads back exactly. NULL when out of memory. */
cJSON *scenario_write(const Scenario *scenario);
