/* The actions of OpenSCENARIO, as those of a storyboard. */
#pragma once

#include "formats/openscenario/translation.h"

typedef struct {
    OscEntity **entities;
    size_t count;
} OscActors;

/* Makes `part` the action that a <PrivateAction> or a <GlobalAction> holds. False if that leaves
 * the storyboard nothing to do: it is looks, or the ego's, or a start that <Init> has given. */
bool osc_put_action(Translation *translation, const XmlNode *holder, OscActors actors, cJSON *part);
