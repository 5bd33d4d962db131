/* Where a run is to end. */
#pragma once

#include "road/goal_state.h"

typedef enum {
    GOAL_NONE,    /* lasting the duration is success */
    GOAL_LINE,    /* cross the line x = position.x */
    GOAL_STATION, /* pass s along the road */
    GOAL_DISC,    /* bring the centre within `radius` of `position` */
    GOAL_STATES,  /* be in one of `states` at a multiple of `time_step` */
} GoalKind;

typedef struct {
    GoalKind kind;
    Vec2 position;
    double radius;
    double s;

    /* Of GOAL_STATES. */
    const GoalState *states; /* alternatives */
    size_t state_count;
    double time_step;
    const GoalState *aim; /* the one that the road leads to */
    /* Where the road's frame runs through the areas of `aim`, or passes nearest to them, and how
     * far across they reach in the middle of that stretch. Infinite if it has none. */
    Interval aim_s, aim_d;
} Goal;

static inline bool goal_has_position(const Goal *goal)
{
    return goal->kind == GOAL_STATES ? goal->aim->area_count > 0 : goal->kind != GOAL_NONE;
}

/* Whether a vehicle meets any of the states. It is for the caller to ask only at the time steps. */
bool goal_is_met(const Goal *goal, double time, Vec2 position, double heading, double speed);
