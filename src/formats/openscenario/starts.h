/* Where <Init> puts each entity, and at what speed. One may count from another that comes later. */
#pragma once

#include "formats/openscenario/translation.h"

/* Each works it out at the first call. `asker` is the element that needs it, or NULL. */
OscPlace osc_start_place(Translation *translation, OscEntity *entity, const XmlNode *asker);
double osc_start_speed(Translation *translation, OscEntity *entity, const XmlNode *asker);

/* The action in a <PrivateAction> or a <GlobalAction>, past those that only group actions. */
const XmlNode *osc_action_in(const XmlNode *holder);

/* Whether the dynamics of a change of speed or lane take no time. */
bool osc_is_step(Translation *translation, const XmlNode *dynamics);

/* What a <SpeedAction> leads to: `speed`, plus `factor` times that of `other` if there is one. */
typedef struct {
    double speed, factor;
    OscEntity *other;
    bool continuous;
} OscTargetSpeed;

OscTargetSpeed osc_target_speed(Translation *translation, const XmlNode *action);

/* The same for an element with a value, which is relative if it has a speedTargetValueType. */
OscTargetSpeed osc_speed_value(Translation *translation, const XmlNode *node, bool is_relative);

/* The speed that a <SpeedAction> of <Init> leads to. */
double osc_first_target_speed(Translation *translation, const XmlNode *action);
