/* What a run leaves on a view: footprints, their times, and the moment of contact. */
#pragma once

#include "report/page/view.h"

#define CONTACT_STYLE "points pt 2 ps 1.2 lw 2 lc rgb 'black'"

double end_time(const RunData *run);
Shape ego_shape(const RunData *run);

/* Starts a layer for outlines of the run's vehicle. */
void footprint_layer(SceneView *view, const RunData *run);

/* A layer of the obstacles as they are at `time`. */
void view_obstacles(SceneView *view, double time, const char *style);

/* Layers for the end of a run that crashed: the vehicle, what it hit, and a cross. */
void view_contact(SceneView *view, const RunData *run);

/* Adds `time` to a layer of labels, on a side of the footprint that is still free, if any is. */
void view_time(SceneView *view, const Shape *shape, Pose pose, double time);
