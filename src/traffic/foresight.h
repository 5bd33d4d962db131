/* The true futures of the obstacles that do not react to anyone: recorded ones, and those whose
 * script depends on time alone. It lives in the arena, and borrows the traffic's obstacles. */
#pragma once

#include "traffic/traffic.h"

typedef struct Foresight {
    const Traffic *traffic;
    /* Per obstacle: a script or a recording that gives its state at any time; NULL if it reacts. */
    const Obstacle **scripts;
    double horizon; /* s */
} Foresight;

/* For traffic at its start, in a run of `duration` seconds. False when out of memory. */
bool foresight_start(Foresight *foresight, const Traffic *traffic, double duration, double horizon,
                     Arena *arena);

/* NULL also for an index past the traffic's, such as that of the barrier at a road's end. */
static inline const Obstacle *foresight_script(const Foresight *foresight, size_t index)
{
    return index < foresight->traffic->count ? foresight->scripts[index] : NULL;
}

/* The times at which the obstacle of a script is in the scene. */
Interval script_presence(const Obstacle *script);

/* Its state at `time`, or at the nearest time at which it is there; `absent` tells which. One that
 * rests at a waypoint keeps `heading`. */
ObstacleState script_state(const Obstacle *script, double time, double heading);

/* Whether obstacle `index` is not there yet, and will appear within the horizon and within `range`
 * of a point. */
bool foresight_expects(const Foresight *foresight, size_t index, Vec2 point, double range);
