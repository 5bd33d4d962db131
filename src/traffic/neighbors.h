/* The obstacles and the ego, sorted along the road, so that a vehicle finds its leader and follower
 * without looking at all the others. Its memory lives in the arena. */
#pragma once

#include "base/arena.h"
#include "base/scalar.h"

/* The part of the road that a vehicle or an obstacle takes up. */
typedef struct {
    double s, half_length;
    Interval d;   /* what it covers, and the room that it is moving into */
    double speed; /* m/s, positive with the road */
    bool parked;  /* it will never move */
} RoadExtent;

typedef struct {
    RoadExtent *extents;
    size_t count;
    size_t *order; /* of the extents, by s */
    size_t *rank;  /* each extent's place in that order */
    double max_half_length;
    double period; /* of a closed road, within whose first lap every s lies; else 0 */
} NeighborIndex;

typedef struct {
    const RoadExtent *extent; /* NULL if there is none */
    double gap; /* of s, between bumpers; negative alongside, INFINITY if there is none */
} Neighbor;

/* False when out of memory. */
bool neighbors_start(NeighborIndex *neighbors, size_t count, Arena *arena);

/* Sorts the extents, once they are first filled in. False when out of memory. */
bool neighbors_sort(NeighborIndex *neighbors, Arena *arena);

/* Restores the order after they have moved. */
void neighbors_update(NeighborIndex *neighbors);

/* The nearest extent that reaches into `strip`, within a gap of `range` from extent `self`, looking
 * with the road (`direction` +1) or against it (-1). */
Neighbor neighbors_nearest(const NeighborIndex *neighbors, size_t self, double direction,
                           Interval strip, double range);
