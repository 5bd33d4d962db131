/* How commonroad-io puts an obstacle's shape at its states. */
#pragma once

#include "formats/commonroad/import.h"

/* Moves an outline's own centre, for a polygon its centroid, to the origin, and returns where that
 * was. It turns about this point, which is added to a state's position without being turned. */
Vec2 outline_take_center(Outline *outline);

/* If a state of the obstacle `element` has an uncertain position or heading, makes the outline a
 * box about the position that holds it at each of them, and clears `center`. commonroad-io drops
 * the centre at such a state and keeps it at others, so the box has room for it in any direction.
 */
void outline_enclose_uncertainty(Import *import, const XmlNode *element, Outline *outline,
                                 Vec2 *center);
