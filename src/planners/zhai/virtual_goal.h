/* The virtual goal of Zhai et al.'s Fig. 6, which stands in for a goal that a large obstacle hides
 * on open ground. It is the foot E of the goal on the line through the outline's two points
 * nearest to the vehicle. Those are neighbours, so the line is the outline's tangent. */
#pragma once

#include "base/param.h"
#include "planners/zhai/flat_frame.h"

enum {
    VIRTUAL_GOAL_HULL_POINTS = 64
};

typedef struct {
    bool virtual_goals, virtual_goal_extension;
    double large_obstacle, virtual_goal_gap, virtual_goal_sight_share;
} VirtualGoalSettings;

/* For PARAM_GROUP. */
extern const Param virtual_goal_params[];

typedef struct {
    int side;     /* +1 to pass the obstacle on the left, -1 on the right; 0 if there is no goal */
    Vec2 nearest; /* where the line touches the outline, P1 and P2 */
    Vec2 point;
} VirtualGoal;

typedef struct {
    const VirtualGoalSettings *settings;
    double vehicle_width;

    /* The large obstacles that stand. Those too close to drive between share a group. */
    FlatObstacles large;
    size_t *groups;

    /* The convex hull of the group last asked for. */
    size_t hull_group, hull_count;
    Vec2 hull[VIRTUAL_GOAL_HULL_POINTS];
} VirtualGoalFinder;

/* False when out of memory. `settings` must outlive it. */
bool virtual_goal_init(VirtualGoalFinder *finder, const VirtualGoalSettings *settings,
                       const Mission *mission, Arena *arena);

/* Takes in the obstacles, before a plan is made. */
void virtual_goal_observe(VirtualGoalFinder *finder, const FlatObstacles *obstacles);

/* `side` is that of the step before, which is kept until the goal is in sight. */
VirtualGoal virtual_goal_find(VirtualGoalFinder *finder, Vec2 position, Vec2 goal, int side);
