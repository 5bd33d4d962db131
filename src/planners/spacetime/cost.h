/* What a motion of the whole footprint costs, with the Gauss-Newton model of that cost. Every term
 * is a penalty on a residual, so the model is convex. */
#pragma once

#include "planners/spacetime/bicycle.h"
#include "planners/spacetime/problem.h"

typedef struct {
    BicyclePoint points[MAX_KNOTS];
    Frenet places[MAX_KNOTS]; /* of the centre */
    double times[MAX_KNOTS];
    size_t count;
    bool has_converged; /* set by spacetime_optimize */

    /* Set by spacetime_cost. */
    double cost;
    double goal_miss;   /* m; 0 if the goal is met or not yet due */
    double hazard;      /* the part of the cost for edges and contact, past the least clearances */
    double impact_time; /* when it first drives into something; INFINITY if never */
} BicycleMotion;

typedef struct {
    double gradient[BICYCLE_SIZE];
    double hessian[BICYCLE_SIZE][BICYCLE_SIZE];
} KnotModel;

/* Held fixed during one optimisation, which makes the cost continuous. */
typedef struct {
    double stiffness;  /* the share of the weights of limits, edges and contact that is in force */
    size_t goal_knot;  /* where the goal is to be met; 0 if nowhere */
    size_t final_knot; /* where the run ends, or the last; hazards after it count little */
    bool goal_is_due;  /* otherwise it is met on the way, and missing it costs nothing yet */
    /* In line with the ego at each knot, ahead and behind; or NULL. */
    const Occupant *neighbors[MAX_KNOTS][2];
} CostChoices;

/* Sets the motion's places, from that of its first point. */
void spacetime_locate(const SpacetimeProblem *problem, BicycleMotion *motion);

void spacetime_choose(const SpacetimeProblem *problem, const BicycleMotion *motion,
                      CostChoices *choices);

/* `models` has one for each knot. It stops early, with all unfinished, once the cost passes
 * `bound`. */
void spacetime_cost(const SpacetimeProblem *problem, const CostChoices *choices,
                    BicycleMotion *motion, double bound, KnotModel *models);
