/* The entity that veer's stack drives: its vehicle, its set speed and its route. */
#pragma once

#include "formats/openscenario/translation.h"

/* Fills in its start and its vehicle. */
void osc_put_ego(Translation *translation);

/* Takes the set speed or the route from an action of the ego, and refuses any other that moves it.
 */
void osc_take_ego_action(Translation *translation, const XmlNode *action);
