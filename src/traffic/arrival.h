/* Speeds that cover a distance in a given time, for an actor that is to meet another. */
#pragma once

#include "traffic/obstacle.h"

typedef struct {
    double distance, time;     /* both positive */
    double speed, final_speed; /* the final one may be NAN */
} Arrival;

/* The state `step` later. Without a final speed the acceleration is constant. With one it has one
 * size and changes its sign once, which needs the least of it; if that would reverse, the actor
 * stops, waits and sets off again. */
RampState arrival_progress(Arrival arrival, double step);
