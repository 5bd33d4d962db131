/* A route as evenly spaced points that a car can drive through: along the middle of its lanes, with
 * lane changes spread out, and with the kinks and gaps of the map smoothed away. */
#pragma once

#include "road/route.h"

/* The place on the route that a point stands for. */
typedef struct {
    const Lanelet *lanelet;
    double s;
    Pose pose;         /* on the lanelet's centre line */
    double lane_shift; /* m to the left by which the route changes lanes here */
    double offset;     /* m to the left of `pose`, while a lane change is under way */
} CenterlineSample;

typedef struct {
    Vec2 *points;
    CenterlineSample *samples; /* one for each point */
    size_t count;              /* two or more; a ring does not repeat its first */
    size_t start;              /* the point beside the ego */
    double spacing;
    double overrun; /* m of road past the last point */
} Centerline;

/* The faster the ego, the longer its lane changes and the smoother the line. False when out of
 * memory. */
bool centerline_of(const Route *route, const CenterlineSettings *settings, double speed,
                   Arena *arena, Centerline *line);
