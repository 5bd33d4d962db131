/* A road may pass one place more than once: on every lap if it is closed, and wherever it crosses
 * or repeats itself. Such a place has an s for each pass, and these functions choose among them. On
 * any other road they give the nearest point of the line. */
#pragma once

#include "road/road.h"

/* Sets `road->revisits`, once its frame and its lanes are there. */
void road_find_revisits(Road *road);

/* Something on or near the road. */
typedef struct {
    Vec2 position;
    Vec2 velocity;
    double radius;
} RoadBody;

/* The pass on which a vehicle at `from_s` meets the body next, or has only just left it behind. A
 * body that is about to cross a stretch of the road counts as on that stretch. */
Frenet road_locate_from(const Road *road, RoadBody body, double from_s);

/* The first pass of the body at or after `from_s`, if there is one. */
Frenet road_locate_ahead(const Road *road, RoadBody body, double from_s);

/* The s of the same place on the first lap. Just behind the first point of a closed road it is
 * negative, as on a starting grid. */
double road_first_lap(const Road *road, double s);

/* The first of the passes that run most nearly along a pose, either way; on the first lap. */
Frenet road_locate_start(const Road *road, Pose pose);
