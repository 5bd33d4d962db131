/* Turns a path d(s) into a timed trajectory, for the road planners that choose only a path.
 *
 * The speed goes on from the current plan's speed and acceleration to the target speed, slows for
 * the road's bends, and follows or stops behind any obstacle that the path's footprint does not
 * clear. Obstacles that it does clear cost no speed. A planner holds a SpeedProfiler and calls, in
 * order:
 *
 *     if (profiler_can_keep(profiler, seen, plan)) {
 *         return PLAN_KEPT;
 *     }
 *     profiler_begin(profiler, seen, plan);
 *     ... make a path that leaves from profiler->start (see blend_from_start) ...
 *     SpeedResult result = profiler_time_path(profiler, seen, path, mission->target_speed);
 *     return profiler_finish(profiler, &result, plan);
 *
 * profiler_time_path may be called for any number of candidates; profiler_finish hands over the
 * last one, whose shape must still be there. */
#pragma once

#include "planners/common/conflict.h"
#include "prediction/monitor.h"

typedef struct {
    bool slows_down;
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
    PredictionSettings prediction;
} SpeedProfilerSettings;

/* For PARAM_GROUP. */
extern const Param profiler_params[];

/* From best to worst. */
typedef enum {
    SPEED_FREE,     /* the path clears every obstacle at full speed */
    SPEED_YIELDS,   /* the vehicle follows, or stops behind, an obstacle */
    SPEED_EXPOSED,  /* the path lies in the way of an obstacle that no braking avoids */
    SPEED_TOO_LATE, /* even the hardest allowed braking ends in contact */
} SpeedVerdict;

typedef struct {
    SpeedVerdict verdict;
    const ObservedObstacle *obstacle; /* the one that decided the verdict; NULL for SPEED_FREE */
} SpeedResult;

/* Planners may read the first group of fields. */
typedef struct {
    const SpeedProfilerSettings *settings;
    const Mission *mission;
    PathStart start; /* set by profiler_begin */
    bool surprised;  /* set by profiler_begin: an obstacle is new, or has left its forecast */
    bool is_gentle; /* the path that was last timed needs no more than the first limit on braking */
    SpeedLaw law;

    ForecastMonitor monitor;
    double keep_until;
    double standstill_gap; /* the setting, or less before a goal */
    bool recovering;
    TimedPath timed;
    struct YieldTarget *yields;
    size_t yield_count;
} SpeedProfiler;

/* False when out of memory. `settings` and `mission` must outlive the SpeedProfiler. */
bool profiler_init(SpeedProfiler *profiler, const SpeedProfilerSettings *settings,
                   const Mission *mission, Arena *arena);

/* Whether the current plan is recent and followed, and every obstacle moves as was forecast. */
bool profiler_can_keep(const SpeedProfiler *profiler, const Observation *seen, const Plan *plan);

void profiler_begin(SpeedProfiler *profiler, const Observation *seen, const Plan *plan);

/* When the vehicle would be where, for a planner that has to place moving obstacles. */
void profiler_schedule(const SpeedProfiler *profiler, double target_speed, Schedule *schedule);

/* How many points a plan has: enough to come to a comfortable stop. */
size_t profiler_points(const SpeedProfiler *profiler, double target_speed);

SpeedResult profiler_time_path(SpeedProfiler *profiler, const Observation *seen, RoadPath path,
                               double target_speed);

/* The same for a candidate that is of no use if an obstacle that begins at `least_s` or before
 * holds it up. Timing then stops early, with SPEED_TOO_LATE. */
SpeedResult profiler_time_path_past(SpeedProfiler *profiler, const Observation *seen, RoadPath path,
                                    double target_speed, double least_s);

/* PLAN_NEW with the trajectory written, or for SPEED_TOO_LATE, PLAN_FAILED with the reason. */
PlanStatus profiler_finish(SpeedProfiler *profiler, const SpeedResult *result, Plan *plan);

/* For the `mode` column: "follow" or "stop" while an obstacle sets the speed, else `otherwise`. */
const char *profiler_mode(const SpeedProfiler *profiler, const char *otherwise);
