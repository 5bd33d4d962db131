/* Turns a path d(s) into a timed trajectory, for the road planners that choose only a path.
 *
 * The speed goes on from the current plan's speed and acceleration to the target speed, slows for
 * the road's bends, and follows or stops behind any obstacle that the path's footprint does not
 * clear. Obstacles that it does clear cost no speed. A planner holds a Pace and calls, in order:
 *
 *     if (pace_can_keep(pace, seen, plan)) {
 *         return PLAN_KEPT;
 *     }
 *     pace_begin(pace, seen, plan);
 *     ... make a path that leaves from pace->start (see blend_from_start) ...
 *     PaceResult result = pace_path(pace, seen, path, mission->target_speed);
 *     return pace_finish(pace, &result, plan);
 *
 * pace_path may be called for any number of candidates; pace_finish hands over the last one,
 * whose shape must still be there. */
#pragma once

#include "planners/common/conflict.h"
#include "planners/common/forecast.h"

typedef struct {
    SpeedSettings speed;
    double standstill_gap, time_headway;
    double min_clearance;
    PathStartSettings start;
    double min_profile_time;
    double keep_time_free, keep_time_yielding;
    double brake_reserve_time, recovery_reserve_time, max_reserve_share;
    double follow_gap_share, stop_gap_share;
    double first_brake_factor;
    int brake_steps;
    ConflictSettings conflict;
    double resample_tolerance;
} PaceSettings;

/* For PARAM_GROUP. */
extern const Param pace_params[];

/* From best to worst. */
typedef enum {
    PACE_FREE,     /* the path clears every obstacle at full speed */
    PACE_HELD,     /* the vehicle follows, or stops behind, an obstacle */
    PACE_EXPOSED,  /* the path lies in the way of an obstacle that no braking avoids */
    PACE_TOO_LATE, /* even the hardest allowed braking ends in contact */
} PaceVerdict;

typedef struct {
    PaceVerdict verdict;
    const Sighting *obstacle; /* the one that decided the verdict; NULL for PACE_FREE */
} PaceResult;

/* Planners may read the first group of fields. */
typedef struct {
    const PaceSettings *settings;
    const Mission *mission;
    PathStart start; /* set by pace_begin */
    bool surprised;  /* set by pace_begin: an obstacle is new, or has left its forecast */
    SpeedLaw law;

    Watch watch;
    double keep_until;
    bool recovering;
    Passage passage;
    struct YieldTarget *yields;
    size_t yield_count;
} Pace;

/* False when out of memory. `settings` and `mission` must outlive the Pace. */
bool pace_init(Pace *pace, const PaceSettings *settings, const Mission *mission, Arena *arena);

/* Whether the current plan is recent and followed, and every obstacle moves as was forecast. */
bool pace_can_keep(const Pace *pace, const Observation *seen, const Plan *plan);

void pace_begin(Pace *pace, const Observation *seen, const Plan *plan);

/* When the vehicle would be where, for a planner that has to place moving obstacles. */
void pace_schedule(const Pace *pace, double target_speed, Schedule *schedule);

/* How many points a plan has: enough to come to a comfortable stop. */
size_t pace_points(const Pace *pace, double target_speed);

PaceResult pace_path(Pace *pace, const Observation *seen, RoadPath path, double target_speed);

/* PLAN_NEW with the trajectory written, or for PACE_TOO_LATE, PLAN_FAILED with the reason. */
PlanStatus pace_finish(Pace *pace, const PaceResult *result, Plan *plan);

/* For the `mode` column: "follow" or "stop" while an obstacle sets the speed, else `otherwise`. */
const char *pace_mode(const Pace *pace, const char *otherwise);
