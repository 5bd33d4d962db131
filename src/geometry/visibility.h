/* Which footprints are in line of sight from one point, exactly. The outlines that face the eye are
 * merged, two lists at a time, into the nearest outline in each direction. That takes n log n time
 * for n edges, and footprints may overlap. The memory lives in the arena. */
#pragma once

#include "base/arena.h"
#include "geometry/shape.h"

typedef struct {
    Vec2 eye;
    struct SightEdge *edges;
    size_t edge_count;
    struct SightSpan *spans, *spare; /* lists in order of direction, one after another */
    size_t *list_ends;
    size_t span_count, span_room;
} Visibility;

/* The most edges that a shape adds. */
static inline size_t visibility_edges_of(const Shape *shape)
{
    return shape->kind == SHAPE_POLYGON ? shape->vertex_count : shape->kind == SHAPE_BOX ? 2 : 1;
}

/* False when out of memory. */
bool visibility_init(Visibility *visibility, size_t max_edges, Arena *arena);

/* Empties the scene. Nothing is in sight beyond `range`. */
void visibility_begin(Visibility *visibility, Vec2 eye, double range);

/* Returns false for a shape that holds the eye, which is left out and so hides nothing. */
bool visibility_add(Visibility *visibility, const Shape *shape, Pose pose, size_t index);

/* Sets `in_sight[index]` for every shape of which a part is in sight, and leaves the others. */
void visibility_solve(Visibility *visibility, bool *in_sight);

/* After visibility_solve: whether a part of one more shape would be in sight. */
bool visibility_would_show(const Visibility *visibility, const Shape *shape, Pose pose);
