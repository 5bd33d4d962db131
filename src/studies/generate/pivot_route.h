/* The witness of a clutter scene: straight legs from rest to rest, and a turn on the spot before
 * each. Any tracked vehicle can drive it, however narrow the way. */
#pragma once

#include "geometry/shape.h"

enum {
    PIVOT_ROUTE_MAX_CORNERS = 24
};

/* Peak values, in SI units. */
typedef struct {
    double speed, accel, yaw_rate, yaw_accel;
} PivotLimits;

typedef struct {
    PivotLimits limits;
    Vec2 facing;                           /* at the start */
    Vec2 corners[PIVOT_ROUTE_MAX_CORNERS]; /* from the start to the goal */
    size_t count;
} PivotRoute;

/* A point in line with the last leg makes that leg longer. */
void pivot_route_add(PivotRoute *route, Vec2 point);

/* When it is at its last corner, in s. */
double pivot_route_arrival(const PivotRoute *route);

Pose pivot_route_pose(const PivotRoute *route, double time);
