/* The trajectories of OpenSCENARIO, as polylines. */
#pragma once

#include "formats/openscenario/translation.h"

/* The <Trajectory> of a <FollowTrajectoryAction>; NULL and a fault if it has none. */
const XmlNode *osc_trajectory_of(Translation *translation, const XmlNode *action);

/* A clothoid is cut into pieces that stay within a few millimetres of it. It has no vertices after
 * a fault, and else two or more. */
OscPolyline osc_polyline(Translation *translation, const XmlNode *trajectory);

/* The place a distance along it, facing along it. Reports at `node` if that is past its end. */
OscPlace osc_polyline_at(Translation *translation, const XmlNode *node, const OscPolyline *line,
                         double s);

/* Refuses a <FollowTrajectoryAction> that has a vehicle face against its way. */
void osc_refuse_reversing(Translation *translation, const XmlNode *action, const OscPolyline *line);

/* Fills in the storyboard's action. `line` is NULL unless it has been worked out before. */
void osc_put_trajectory(Translation *translation, const XmlNode *action, const OscPolyline *line,
                        bool may_face_back, cJSON *part);
