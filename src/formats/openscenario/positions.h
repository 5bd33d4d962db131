/* The positions and routes of OpenSCENARIO. Each function takes the element that holds the
 * position, such as a <Position>, and NULL for it after a fault. */
#pragma once

#include "formats/openscenario/translation.h"

/* Whether it counts from an entity, and so is not known before the run. */
bool osc_position_moves(const Translation *translation, const XmlNode *holder);

/* Refuses a position that moves. */
OscPlace osc_place(Translation *translation, const XmlNode *holder);

/* The same, but one that moves and turns with an entity is given in that entity's axes, and the
 * entity is returned; else NULL. */
const OscEntity *osc_place_by_entity(Translation *translation, const XmlNode *holder,
                                     OscPlace *place);

/* Gives the place its lane, if it has none. Reports at `node` if it cannot. */
bool osc_find_lane(Translation *translation, const XmlNode *node, OscPlace *place);

/* As an object of a storyboard. Its heading is left out if the file gives none and `needs_heading`
 * is false. */
cJSON *osc_position_json(Translation *translation, const XmlNode *holder, bool needs_heading);

/* Of a <Route>. It has no legs after a fault. */
OscRoute osc_route(Translation *translation, const XmlNode *route);
