/* Trackers. To add one, define a TrackerType and list it in trackers/registry.c. */
#pragma once

#include "base/arena.h"
#include "planners/trajectory.h"
#include "world/mission.h"
#include "world/part.h"

/* What a tracker is given in each step. */
typedef struct {
    double time;
    const VehicleState *state;
    const Trajectory *plan;
    TrajectoryFix fix; /* of the vehicle against `plan` */
} Tracking;

typedef struct {
    PartInfo info;

    /* Optional: tightens the vehicle's limits to the tracker's own, so that planners know them. */
    void (*limit)(const void *settings, const Mission *mission, DriveLimits *limits);

    /* All memory comes from the arena; NULL when it runs out. `settings` outlives the tracker. */
    void *(*create)(const void *settings, const Mission *mission, Arena *arena);

    /* Called every step. Returns NULL, or why there is no command: that is counted, and the vehicle
     * brakes hard. In an emergency stop the loop overrides the command's `accel`, so a rate limit
     * counts from the state's `steer` and `drive`, not from the last command. */
    const char *(*track)(void *self, const Tracking *now, Command *command);

    /* In place of `track` and the model: puts `state` where the plan is at `time`. */
    void (*place)(void *self, const Trajectory *plan, double time, VehicleState *state);

    bool failure_ends_run;                  /* in error, where it would else be counted */
    const char *(*end_program)(void *self); /* as a PlannerType's */
} TrackerType;

/* The highest feedback gain in 1/s at which a loop that is sampled once a step does not ring. */
static inline double tracker_max_bandwidth(const Mission *mission)
{
    return 0.6 / mission->step;
}

/* Ends with NULL. Each is the `info` of a TrackerType. */
extern const PartInfo *const tracker_registry[];
