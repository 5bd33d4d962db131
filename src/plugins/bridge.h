/* Converts missions, observations and plans between veer's own types and those of <veer/planner.h>.
 */
#pragma once

#include <veer/planner.h>

#include "planners/planner.h"

enum {
    BRIDGE_MAX_MODES = 64
};

typedef struct {
    const Mission *own;
    VeerMission mission;
    VeerObservation seen;
    VeerPlan plan;

    VeerBody *bodies;           /* the ego, then the obstacles */
    const VeerBody **obstacles; /* those that are there, then those that are expected */
    VeerFutureState *futures;   /* FUTURE_SAMPLES for each; NULL without foresight */
    VeerPoint points[TRAJECTORY_CAPACITY];
    char modes[BRIDGE_MAX_MODES][sizeof((VeerPlan){0}.mode)];
    size_t mode_count;
} Bridge;

/* False when out of memory. */
bool bridge_init(Bridge *bridge, const OpenSettings *settings, const Mission *mission,
                 Arena *arena);

/* Fills in bridge->seen, and empties bridge->plan. */
void bridge_observe(Bridge *bridge, const Observation *seen);

/* Takes bridge->plan, for which the user's planner returned `answer`. An invalid plan is
 * PLAN_BROKEN. */
PlanStatus bridge_answer(Bridge *bridge, int answer, const Observation *seen, Plan *plan);
