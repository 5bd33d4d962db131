/* A map of lanelets: pieces of lane, each between a left and a right bound, linked to those that
 * follow it and lie beside it. All of it lives in one arena, and is read-only once built. */
#pragma once

#include <stdint.h>

#include "base/arena.h"
#include "geometry/shape.h"

typedef enum {
    LANELET_LEFT,
    LANELET_RIGHT,
} LaneletSide;

typedef struct Lanelet Lanelet;

typedef struct {
    const Lanelet *lanelet; /* NULL if there is none */
    bool oncoming;
} LaneletNeighbor;

struct Lanelet {
    const char *id;
    const Vec2 *left, *right; /* in pairs across the lane, in the direction of travel */
    size_t count;             /* of pairs, two or more */
    const Lanelet **successors;
    size_t successor_count;
    LaneletNeighbor beside[2]; /* by LaneletSide */
    double speed_limit;        /* m/s; NAN if there is none */
    bool closed;               /* to cars: a pavement, a crossing or a cycle lane */

    /* Derived from the above. */
    const Vec2 *center;     /* the middle of each pair; neighbours may coincide */
    const double *stations; /* m along the centre line to each of them */
    double length;
};

/* The quadrilateral between a lanelet's pairs `index` and `index + 1`. */
typedef struct {
    uint32_t lanelet, index;
} LaneletPatch;

typedef struct {
    const Lanelet *lanelets;
    size_t count;

    /* A grid of square cells, each with the patches that reach into it. */
    Vec2 origin;
    double cell_size;
    size_t columns, rows;
    const uint32_t *cell_starts; /* into `patches`; one more than there are cells */
    const LaneletPatch *patches;
} LaneletMap;

/* Derives the centre lines and the grid. False when out of memory. */
bool lanelet_map_build(LaneletMap *map, Lanelet *lanelets, size_t count, Arena *arena);

/* For qsort. The readers put a map's lanelets in this order. */
int lanelet_compare_ids(const void *a, const void *b);

/* In a map that is in order of id. NULL if there is none. */
Lanelet *lanelet_map_named(const LaneletMap *map, const char *id);

/* The distance in m to the nearest lanelet: 0 on one, and `range` if none is nearer than that. */
double lanelet_map_gap(const LaneletMap *map, Vec2 point, double range);

/* Calls `visit` for every patch that reaches into a rectangle, and for some near it; for one patch
 * perhaps several times. */
void lanelet_map_visit(const LaneletMap *map, Interval x, Interval y,
                       void (*visit)(void *context, LaneletPatch patch), void *context);

/* A point's projection onto one lanelet. */
typedef struct {
    const Lanelet *lanelet;
    double s, d;  /* along its centre line, and to the left of that */
    Vec2 tangent; /* of the centre line there */
    double gap;   /* m outside the lanelet; 0 inside */
} LaneletProjection;

/* The lanelets within `range` of a point, each once, up to `capacity` of them. */
size_t lanelet_map_find(const LaneletMap *map, Vec2 point, double range, LaneletProjection *fixes,
                        size_t capacity);

/* The centre line at s; it runs on straight past both ends. */
Pose lanelet_pose_at(const Lanelet *lanelet, double s);

/* The index of the patch that holds s, or of the nearest one. */
size_t lanelet_patch_at(const Lanelet *lanelet, double s);

/* The s of the point on the centre line that is nearest to `point`. */
double lanelet_station_near(const Lanelet *lanelet, Vec2 point);

bool lanelet_contains(const Lanelet *lanelet, Vec2 point);
