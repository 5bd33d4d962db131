/* One rollout of `apf-droplet` through the predicted scene (Zhai et al., Fig. 19) with a given
 * tactic and speed, and its check for contact. */
#pragma once

#include "planners/zhai/behavior.h"
#include "planners/zhai/detour.h"
#include "planners/zhai/rollout.h"
#include "planners/zhai/smoothing.h"
#include "planners/zhai/virtual_goal.h"

typedef struct {
    ApfGains gains;
    bool droplet;
    double droplet_offset;
    bool relative_fields;
    double velocity_gain, accel_gain;
    bool split_repulsion, collision_check;
    bool mute_cleared_meetings, mute_beside_goal, stay_behind;
    VirtualGoalSettings virtual_goal;
    DetourSettings detour;
    ScreenSettings screen;
    ZhaiBehaviorSettings behavior;
    ApfRolloutSettings rollout;
    ZhaiSmoothingSettings smoother;
    double detour_medium_share, detour_slow_share, stay_behind_slow_share;
    int stay_behind_steps, min_clear_steps;
    double deflection_cosine, start_gap_share;
} DropletSettings;

/* How to get past the obstacles that do not cross the way. */
typedef enum {
    DROPLET_FIELD,  /* they repel, and Fig. 6's virtual goal leads round large ones */
    DROPLET_DETOUR, /* the search leads round them */
    DROPLET_FOLLOW, /* the vehicle stays behind them */
} DropletTactic;

typedef struct {
    ZhaiPath path;
    ZhaiDecision decisions[ZHAI_MAX_POINTS];
    VirtualGoal goals[ZHAI_MAX_POINTS]; /* of a detour, only the point is set, and the side to 1 */
    size_t clear_steps;                 /* before the first contact; all points if there is none */
    bool is_harsh; /* it brakes hard, or the field turns it far aside or passes too close */
} DropletTrial;

typedef struct {
    size_t item; /* of ApfRollout.present */
    double gap;  /* m */
} WantedClearance;

/* The state and scratch memory that all trials share. It points into itself, so it must not be
 * copied. */
typedef struct {
    const DropletSettings *settings;
    ApfRollout rollout;
    ObstacleScreen screen;
    double gap_past_goal; /* as in Observation */
    VirtualGoalFinder finder;
    Detour detour;
    ScreenedObstacle *screened;  /* scratch, one for each obstacle */
    WantedClearance *clearances; /* the same */
    ZhaiDecision start_decision; /* the decision in force when the plan starts */
    int start_side;              /* the same, of VirtualGoal.side */
} TrialContext;

/* False when out of memory. `settings` and `mission` must outlive it. */
bool trial_context_init(TrialContext *context, const DropletSettings *settings,
                        const Mission *mission, Arena *arena);

/* Whether virtual goals come from the search. */
static inline bool droplet_searches(const DropletSettings *settings)
{
    return settings->virtual_goal.virtual_goals && settings->detour.detour_search;
}

/* False, with nothing made, if the tactic needs a way round and there is none. */
bool trial_run(TrialContext *context, DropletTactic tactic, double cruise_speed,
               DropletTrial *trial);
