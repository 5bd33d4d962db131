/* How near a run came to a goal of states, for the `reason` of a timeout. */
#pragma once

#include "world/goal.h"

/* Start it as {0}. */
typedef struct {
    const GoalState *state; /* that was nearest to being met while its window was open; or NULL */
    double time;
    double distance, heading; /* m outside its areas, and rad outside its interval */
    double speed;             /* m/s above its interval, or if negative below */

    const GoalState *early_state; /* the last that was met in all but its time; or NULL */
    double early_time;
} NearestMiss;

/* Takes the ego at one of the goal's time steps, at which it has not met the goal. */
void goal_miss_add(NearestMiss *miss, const Goal *goal, double time, Vec2 position, double heading,
                   double speed);

/* Appends a sentence to `text`, for a run that ended at `end_time`. */
void goal_miss_explain(const NearestMiss *miss, const Goal *goal, double end_time, char *text,
                       size_t size);
