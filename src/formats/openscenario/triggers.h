/* The triggers and variables of OpenSCENARIO, as those of a storyboard. */
#pragma once

#include "formats/openscenario/translation.h"

/* Adds a <StartTrigger> or a <StopTrigger> to a part; nothing for NULL. */
void osc_put_trigger(Translation *translation, const XmlNode *trigger, cJSON *part,
                     const char *key);

/* Once every element is known: names in each state condition the part that it means. */
void osc_link_watchers(Translation *translation);

/* Adds the `variable` that an element's variableRef or parameterRef names, and declares it. Returns
 * the attribute `value` of `holder`, which may be NULL, as a number of that variable's kind. */
double osc_put_variable(Translation *translation, const XmlNode *node, const XmlNode *holder,
                        cJSON *object);

/* The storyboard's word for an element's coordinateSystem. */
const char *osc_axes(Translation *translation, const XmlNode *node, const char *fallback);
