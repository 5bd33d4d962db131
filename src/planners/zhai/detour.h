/* A search for the shortest way round all obstacles, over points beside the ends of their outlines.
 * Those stand in for the goal one after another. It is no part of Zhai et al.'s method, whose own
 * construction is in virtual_goal.h. */
#pragma once

#include "planners/zhai/screening.h"

enum {
    DETOUR_MAX_CORNERS = 512, /* the nearest ones that are considered */
    DETOUR_MAX_GOALS = 32,
};

typedef struct {
    bool detour_search;
    double max_crossing_time;
    double detour_gap;
    double detour_range, detour_horizon, detour_lookahead, detour_turn_cost;
    double detour_overrun, detour_near_share, target_radius_share;
    int circle_corners, target_tries;
} DetourSettings;

/* For PARAM_GROUP. */
extern const Param detour_params[];

typedef struct {
    Vec2 position;
    double cost; /* m from the start, by the best way yet found */
    double to_target;
    size_t parent;
    bool closed;
} DetourCorner;

typedef struct {
    const DetourSettings *settings;
    const ObstacleScreen *screen;
    const ZhaiEnvelope *envelope;

    /* What is to be driven round. One that moves along the way is the box that it will sweep while
     * the vehicle is beside it. */
    FlatObstacles blockers;
    Shape *swept_shapes;

    DetourCorner corners[DETOUR_MAX_CORNERS + 2];
    size_t corner_count;

    /* The start, the virtual goals, and the target. */
    Vec2 route[DETOUR_MAX_GOALS + 2];
    size_t goal_count;
    size_t next; /* in `route`: the goal being headed for */
} Detour;

/* False when out of memory. `settings`, `screen` and `envelope` must outlive it. */
bool detour_init(Detour *detour, const DetourSettings *settings, const ObstacleScreen *screen,
                 const ZhaiEnvelope *envelope, Arena *arena);

/* Whether the straight way to the goal meets a standing obstacle that is `large` m across, or too
 * close to another to drive between: the field has a local minimum there. */
bool detour_is_needed(const Detour *detour, const FlatObstacles *obstacles, Vec2 position,
                      double large);

/* Finds the virtual goals, which may be none, for a vehicle that will drive within `speeds`. False
 * if there is no way through. */
bool detour_find(Detour *detour, const FlatObstacles *obstacles, const ZhaiState *start,
                 Interval speeds);

/* Moves on past the goals that are no longer needed, and puts the next in place of `aim`. Returns
 * the highest speed at which the turn there can be made. */
double detour_update_aim(Detour *detour, const ZhaiState *ego, Aim *aim);
