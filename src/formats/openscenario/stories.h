/* The <Init> and the stories of OpenSCENARIO, as the parts of a storyboard. */
#pragma once

#include "formats/openscenario/translation.h"

/* Each adds to a list of parts. */
void osc_put_init(Translation *translation, const XmlNode *storyboard, cJSON *parts);
void osc_put_stories(Translation *translation, const XmlNode *storyboard, cJSON *parts);
