/* The part of the traffic that reacts to others: events, and IDM drivers. Its memory lives in the
 * arena. */
#pragma once

#include "traffic/driver.h"
#include "traffic/storyboard_run.h"
#include "traffic/traffic.h"

typedef struct Interaction {
    RoadOccupancy occupancy; /* an extent for each obstacle, and last the ego's */
    const Traffic *traffic;
    Shape ego_shape;
    StoryboardRun events;
} Interaction;

bool interaction_is_needed(const Traffic *traffic);

/* For traffic whose obstacles are at their starts. NULL when out of memory. */
Interaction *interaction_start(Traffic *traffic, const TrafficStart *start, Arena *arena);

/* Fires the events that are due at the traffic's time, and lets every driver decide. */
void interaction_decide(Interaction *interaction, Traffic *traffic);
