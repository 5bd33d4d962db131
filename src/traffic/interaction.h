/* The part of the traffic that reacts to others: events, and IDM drivers. Its memory lives in the
 * arena. */
#pragma once

#include "traffic/driver.h"
#include "traffic/traffic.h"

typedef struct Interaction {
    RoadOccupancy occupancy; /* an extent for each obstacle, and last the ego's */
    Shape ego_shape;
    EgoMotion ego; /* at the last decision */
    double
        next_event_time; /* the next time at which an event may fire; INFINITY if there is none */
} Interaction;

bool interaction_is_needed(const Traffic *traffic);

/* For traffic whose obstacles are at their starts. NULL when out of memory. */
Interaction *interaction_start(Traffic *traffic, const TrafficStart *start, Arena *arena);

/* Fires the events that are due at the traffic's time, and lets every driver decide. */
void interaction_decide(Interaction *interaction, Traffic *traffic, EgoMotion ego);
