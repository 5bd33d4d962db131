/* The local path of Qian et al. (2023), section 2.3: a point moves down the road along the
 * resultant of the route's attraction and the obstacles' repulsion, meeting each obstacle where it
 * is forecast to be, and anneals where it is trapped. */
#pragma once

#include "planners/qian/potential.h"
#include "planners/qian/spline.h"

/* An obstacle whose field reaches the corridor. */
typedef struct {
    const ObservedObstacle *obstacle;
    const Forecast *forecast;
    bool annealed; /* for this path */
} QianFieldObstacle;

typedef struct {
    Random random;

    /* By ObservedObstacle.index: the offset at which annealing found a way past, or NAN. It is
     * kept, so that the next plan passes on the same side. */
    double *escapes;

    QianFieldObstacle obstacles[QIAN_MAX_REPELLERS];
    size_t obstacle_count;
} QianLocalPath;

typedef struct {
    int lane;        /* that of the route, as far as its turns have passed the check */
    Interval bounds; /* of the vehicle's centre, once it is in that lane */
    double entry;    /* the offset at which the point sets out */
} QianCorridor;

/* False when out of memory. */
bool qian_local_path_init(QianLocalPath *local, const Mission *mission, Arena *arena);

/* Fills spline->target. An obstacle with no way past is left out, for the speed profile to follow.
 */
void qian_local_path_find(QianLocalPath *local, const QianSituation *now, QianCorridor corridor,
                          QianSpline *spline);
