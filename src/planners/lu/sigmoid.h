/* One sigmoid curve of Lu et al. (2020), and the search for the shortest one (eqs. 5 and 13 to 23).
 */
#pragma once

#include "planners/common/path.h"

typedef struct {
    Interval domain;
    Lateral from;
    double to;
    double tail;          /* the share of the amplitude that may be missing at each end */
    double end_room;      /* least distance from the centre to either end: X_s of eq. 21 */
    double max_curvature; /* eq. 18 */

    /* Eq. 15: up to `leave` the curve stays within `leave_slack` of where it starts, and from
     * `enter` it is within `enter_slack` of where it ends. */
    double leave, leave_slack;
    double enter, enter_slack;
} SigmoidTask;

/* d = base + amplitude / (1 + exp(-steepness (s - center))) + correction, for s in the domain. */
typedef struct {
    Interval domain;
    double base, amplitude;   /* b and P_b, which carries the sign */
    double steepness, center; /* P_a, which is positive, and P_c */
    Blend correction;         /* makes up what the tails lack, so that both ends join on exactly */
    SigmoidTask task;         /* that it solves; zero for a plain quintic */
} Sigmoid;

/* False if no sigmoid meets the constraints. */
bool sigmoid_shortest(const SigmoidTask *task, Sigmoid *sigmoid);

typedef struct {
    Sigmoid curve; /* with no correction */
    bool feasible;
    double length; /* eq. 14, in m */
} SigmoidCandidate;

/* Any one of the sigmoids among which sigmoid_shortest chooses. */
SigmoidCandidate sigmoid_candidate(const SigmoidTask *task, double steepness, double center);

/* A curve with no sigmoid in it, only the quintic correction: for where no sigmoid will do. */
Sigmoid sigmoid_quintic_only(Interval domain, Lateral from, double to);

Lateral sigmoid_at(const Sigmoid *sigmoid, double s);

/* Eq. 18: the curvature that a path adds to the road's, in 1/m and positive to the left. */
static inline double lu_curvature(Lateral at)
{
    double secant2 = 1 + square(at.slope);
    return at.bend / (secant2 * sqrt(secant2));
}

static inline double sigmoid_target(const Sigmoid *sigmoid)
{
    return sigmoid->base + sigmoid->amplitude;
}
