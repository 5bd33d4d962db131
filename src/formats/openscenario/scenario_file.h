/* An OpenSCENARIO file where a scenario is asked for. It is read once, and makes an ordinary
 * scenario document for each set of values. A parameter distribution stands for the scenario that
 * it names, with the values that it fixes. */
#pragma once

#include "formats/document.h"
#include "formats/openscenario/translate.h"

/* Read-only, so threads may share it. */
typedef struct OscScenario {
    OscFile file;
    const char *text;          /* of that file */
    const cJSON *distribution; /* see distribution.h; NULL if the scenario was named itself */
} OscScenario;

/* For a document that has its text and its `files`. NULL on failure. */
const OscScenario *osc_scenario_load(const Document *document, Arena *arena, Error *error);

/* Whether an override is used up in making the document: a parameter, or one of OscChoices. */
bool override_is_openscenario(const Override *override);

/* With the reader's overrides of that kind. The tree belongs to its arena. NULL on failure. */
cJSON *osc_scenario_document(const Reader *reader, const OscScenario *scenario);

/* Whether those overrides break a constraint, which is then the reader's fault. Any other fault is
 * left for osc_scenario_document to find. */
bool osc_scenario_excludes(const Reader *reader, const OscScenario *scenario);

/* Of the other files that it names, with its declared values and those of its distribution. */
uint64_t osc_scenario_checksum(const OscScenario *scenario);
