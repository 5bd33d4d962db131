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

/* Bounds on a whole timed path, which rule out most obstacles at once. */
typedef struct {
    Interval d;       /* what the footprint can cover */
    Interval advance; /* of s in one step */
} PathExtent;

PathExtent path_extent(const Vehicle *vehicle, const TimedPath *timed);

/* The first moment at which the obstacle is within the margins, also between two points. An
 * obstacle that is that near already conflicts only when it comes nearer still. */
Conflict first_conflict(const ConflictSettings *settings, const Mission *mission,
                        const TimedPath *timed, const PathExtent *extent,
                        const ObservedObstacle *obstacle, ConflictMargins margins);
