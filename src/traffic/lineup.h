/* Everything on the road, the ego too, kept in order along it, so that a vehicle finds its
 * neighbours without looking at all the others. Its memory lives in the arena. */
#pragma once

#include "base/arena.h"
#include "base/scalar.h"

typedef struct {
    double s, reach; /* its centre, and how much s it covers to either side */
    Interval d;      /* what it covers, and the room that it is moving into */
    double speed;    /* m/s, positive with the road */
    bool parked;     /* it will never move */
} LaneBody;

typedef struct {
    LaneBody *bodies;
    size_t count;
    size_t *order; /* of the bodies, by s */
    size_t *rank;  /* each body's place in that order */
    double longest_reach;
} Lineup;

typedef struct {
    const LaneBody *body; /* NULL if there is none */
    double gap;           /* of s, between bumpers; negative alongside, INFINITY if there is none */
} Neighbor;

/* False when out of memory. */
bool lineup_start(Lineup *lineup, size_t count, Arena *arena);

/* For when the bodies have their first places. False when out of memory. */
bool lineup_sort(Lineup *lineup, Arena *arena);

/* For when they have moved. */
void lineup_update(Lineup *lineup);

/* The nearest body that reaches into `strip`, within a gap of `range` from body `self`, looking
 * with the road (`way` +1) or against it (-1). */
Neighbor lineup_neighbor(const Lineup *lineup, size_t self, double way, Interval strip,
                         double range);
