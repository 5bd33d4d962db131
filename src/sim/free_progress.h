/* How far the traffic of a run has let a vehicle get: one that sets off with the ego, keeps to its
 * lane and its target speed, and waits behind whatever is in that lane ahead of the ego. A scenario
 * with a storyboard measures the ego's progress by it, since there a stop may be the right answer.
 */
#pragma once

#include "sim/snapshot.h"
#include "world/mission.h"

/* In m/s2, with which a vehicle that progress is measured by gains speed. */
#define REFERENCE_ACCEL 1.5

/* Below this progress the whole score falls in proportion, so that crawling does not pay, and a run
 * that goes by a storyboard is no success. */
#define FULL_PROGRESS 0.5

/* What it needs if the duration ends before the stop trigger fires. */
#define PROGRESS_WITHOUT_STOP 0.9

typedef struct {
    double time, start_s, s, speed;
    double ego_s;
} FreeProgress;

/* At the ego's first place. */
FreeProgress free_progress_start(const Mission *mission, const Snapshot *now);

void free_progress_add(FreeProgress *progress, const Mission *mission, const Snapshot *now);

/* The ego's way over that vehicle's, from 0 to 1. */
double free_progress_share(const FreeProgress *progress);
