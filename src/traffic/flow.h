/* The part of the traffic that depends on the rest: events, and drivers who react. */
#pragma once

#include "traffic/driver.h"
#include "traffic/traffic.h"

typedef struct Flow {
    Street street; /* a body for each obstacle, and last the ego's */
    Shape ego_shape;
    EgoMotion ego;   /* at the last decision */
    double next_cue; /* the next time at which an event may fire; INFINITY if there is none */
} Flow;

bool flow_is_needed(const Traffic *traffic);

/* For traffic whose obstacles are at their starts. NULL when out of memory. */
Flow *flow_start(Traffic *traffic, Shape ego_shape, EgoMotion ego, Arena *arena);

/* Fires the events that are due at the traffic's time, and lets every driver decide. */
void flow_decide(Flow *flow, Traffic *traffic, EgoMotion ego);
