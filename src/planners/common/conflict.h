/* When a timed path first brings the vehicle's true footprint too near a forecast obstacle. */
#pragma once

#include "planners/common/timed_path.h"

typedef struct {
    double near_gap_share, conflict_stride;
} ConflictSettings;

extern const Param conflict_params[];

/* What counts as too near, in m. */
typedef struct {
    double around; /* the gap on any side */
    double ahead;  /* added to the front of the footprint */
} ConflictMargins;

typedef struct {
    double time; /* from now; INFINITY if there is no conflict */
    double s, speed;
} Conflict;

/* The first moment at which the obstacle is within the margins, also between two points. An
 * obstacle that is that near already conflicts only when it comes nearer still. */
Conflict first_conflict(const ConflictSettings *settings, const Mission *mission,
                        const TimedPath *timed, const ObservedObstacle *obstacle,
                        ConflictMargins margins);
