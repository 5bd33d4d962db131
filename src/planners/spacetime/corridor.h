/* The ground along the road's frame: where its true edges are, and its lanes. On a map the edges
 * are those of all lanelets together, so a junction is as wide as it is paved. */
#pragma once

#include "world/mission.h"

typedef struct {
    Interval d;
    Vec2 right, left; /* the same edges in the world */
} CorridorSection;

typedef struct {
    const Road *road;
    const Frame *frame;
    CorridorSection *sections; /* on a map: evenly spaced from `first_s`; otherwise NULL */
    size_t count;
    double first_s;
    double sharpest_bend; /* the frame's greatest curvature, in 1/m */
} Corridor;

/* The d of the right and the left edge, and their derivatives by s. */
typedef struct {
    Interval d, slope;
} CorridorEdges;

/* A point in the frame, with the frame's direction there and the s gained per m along it. */
typedef struct {
    Frenet place;
    Vec2 tangent;
    double s_per_metre;
} CorridorFix;

/* False when out of memory. */
bool corridor_init(Corridor *corridor, const Mission *mission, Arena *arena);

/* Past the ends of a map they stay as they last were. */
CorridorEdges corridor_edges(const Corridor *corridor, double s);

/* The sections within a stretch of s, and how many they are; none on a plain road. */
const CorridorSection *corridor_sections(const Corridor *corridor, Interval s, size_t *count);

/* The centre of the lane nearest to a place. On a map the route counts as a lane. */
double corridor_lane_near(const Corridor *corridor, Frenet place);

/* One step of projection from `near_s`, exact to second order: for a guess within a metre or so. */
CorridorFix corridor_locate(const Corridor *corridor, Vec2 point, double near_s);
