/* Where to take the points of a lane section's edges, so that straight lines between them stay
 * within ODR_TOLERANCE. */
#pragma once

#include "formats/opendrive/network.h"

/* Values of s. Start it as {0}. */
typedef struct {
    double *items;
    size_t count, room;
} OdrStations;

/* Each of these replaces the list with values in order, from the first s to the last. False when
 * out of memory. */

/* The ends of a section, and where a speed limit changes on its roadway. */
bool odr_speed_cuts(const OdrSection *section, Arena *arena, OdrStations *cuts);

/* Gives up once it has more than `most`. */
bool odr_sample_stations(const OdrSection *section, Interval span, size_t most, Arena *arena,
                         OdrStations *stations);

/* The edges of a section's lanes at s, from the right. An edge that leaps at an end of `span` is
 * taken as it is within. */
void odr_edge_points(const OdrSection *section, Interval span, double s,
                     Vec2 points[static ODR_MAX_LANES + 1]);
