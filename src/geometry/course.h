/* The heading of something of which only positions are known. It faces the way it goes, but the
 * wobble of a position at rest does not turn it, and neither does backing up. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "geometry/vec2.h"

typedef struct {
    Vec2 position;    /* where it ends */
    double length;    /* m */
    double direction; /* of travel; NAN at rest */
    bool may_reverse;
    double heading; /* given, or NAN to have it worked out */
    bool is_wobble; /* worked out: its direction was passed over */
} Move;

/* Fills in the headings of a body `length` m long that makes `moves` from a start. */
void course_headings(Move *moves, size_t count, Vec2 start, double heading, double length);
