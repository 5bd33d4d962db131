/* The <Entities> of OpenSCENARIO, as a scenario's obstacles. */
#pragma once

#include "formats/openscenario/translation.h"

/* Reads their names and bodies, and finds the ego. `ego_name` may be NULL. */
bool osc_read_entities(Translation *translation, const char *ego_name);

/* Once their starts and actions are known: adds the obstacles, and the storyboard's entities. */
void osc_put_entities(Translation *translation, cJSON *storyboard);
