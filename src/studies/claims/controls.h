/* Negative controls: planners that no claim about a method should survive. One that does is kept by
 * the tracker, the vehicle or the scene, and cannot fail. */
#pragma once

#include "sim/config.h"

typedef enum {
    CONTROL_STRAIGHT, /* drives on, whatever is ahead */
    CONTROL_SLALOM,   /* asks for turns far beyond any grip, to each side in turn */
    CONTROL_STOP,     /* asks for a standstill at once */
    CONTROL_COUNT
} Control;

/* Takes the place of a run's planner. False when out of memory. */
bool control_planner(Control control, Arena *arena, Part *planner);
