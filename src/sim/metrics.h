/* The figures of a run, gathered step by step in constant memory. */
#pragma once

#include "sim/comfort.h"
#include "sim/nuplan_comfort.h"
#include "sim/run_score.h"
#include "sim/snapshot.h"
#include "world/mission.h"

/* In the order of their columns. New ones go at the end. */
typedef enum {
    METRIC_SUCCESS,
    METRIC_DURATION,
    METRIC_PATH_LENGTH,
    METRIC_MIN_CLEARANCE,
    METRIC_MIN_TTC,
    METRIC_MAX_LAT_ACCEL,
    METRIC_MEAN_LAT_ACCEL,
    METRIC_MAX_YAW_RATE,
    METRIC_MEAN_YAW_RATE,
    METRIC_MAX_JERK,
    METRIC_MAX_HEADING,
    METRIC_MAX_LATERAL_OFFSET,
    METRIC_MAX_LATERAL_ERROR,
    METRIC_MEAN_LATERAL_ERROR,
    METRIC_MAX_HEADING_ERROR,
    METRIC_MAX_SLIP_ANGLE,
    METRIC_COMFORTABLE,
    METRIC_PLAN_FAILURES,
    METRIC_TRACKER_FAILURES,
    METRIC_MIN_SPEED,
    METRIC_MEAN_SPEED,
    METRIC_MAX_SPEED,
    METRIC_MAX_ACCEL,
    METRIC_MAX_STEER,
    METRIC_MAX_CURVATURE,
    METRIC_PLANNED_LENGTH,
    METRIC_MAX_PLANNED_LAT_ACCEL,
    METRIC_REANCHORINGS,
    METRIC_NUPLAN_COMFORTABLE,
    METRIC_COMMONROAD_VALID,
    METRIC_COMMONROAD_FAULT,
    METRIC_FORESIGHT,
    METRIC_SCORE,
    METRIC_AT_FAULT,
    METRIC_IMPACT_SPEED,
    METRIC_UNTRIGGERED,
    METRIC_COUNT,
} Metric;

typedef enum {
    BETTER_LOWER,
    BETTER_HIGHER,
    BETTER_NEITHER,
} Better;

typedef struct {
    const char *name;
    Unit unit;
    Better better;
    bool needs_success; /* a run that ends early flatters it, so summaries leave those out */
    const char *help;
} MetricInfo;

extern const MetricInfo metric_info[METRIC_COUNT];

/* Whether it is an error from the plan, which a reanchoring understates. */
static inline bool metric_is_tracking_error(Metric metric)
{
    return metric == METRIC_MAX_LATERAL_ERROR || metric == METRIC_MEAN_LATERAL_ERROR ||
           metric == METRIC_MAX_HEADING_ERROR;
}

static inline bool metric_is_understated(const double metrics[METRIC_COUNT], Metric metric)
{
    return metric_is_tracking_error(metric) && metrics[METRIC_REANCHORINGS] > 0;
}

/* Whether it is 1 or 0, so that its mean is a share of the runs. */
static inline bool metric_is_share(Metric metric)
{
    return metric == METRIC_SUCCESS || metric == METRIC_COMFORTABLE ||
           metric == METRIC_NUPLAN_COMFORTABLE || metric == METRIC_COMMONROAD_VALID ||
           metric == METRIC_FORESIGHT || metric == METRIC_AT_FAULT || metric == METRIC_UNTRIGGERED;
}

/* METRIC_COUNT if there is none of that name. */
Metric metric_find(const char *name);

/* The largest angle between two directions so far, found without an arc tangent per step. */
typedef struct {
    Vec2 turn; /* its cosine and sine, up to a factor */
} PeakAngle;

typedef struct {
    const Mission *mission;
    const BroadPhase *broad_phase;
    double values[METRIC_COUNT]; /* sums stand in for means until the end */
    size_t samples, planned_samples;
    Vec2 position, planned_position;
    PeakAngle heading, heading_error, slip;
    Comfort comfort;
    NuplanComfort nuplan;
    ScoreSums score;
} MetricsAccumulator;

/* False when out of memory. */
bool metrics_start(MetricsAccumulator *sums, const Mission *mission, Arena *arena);
void metrics_add(MetricsAccumulator *sums, const Snapshot *now);

/* Writes every metric but success and the loop's counts; NAN where one does not apply. */
void metrics_finish(MetricsAccumulator *sums, double values[METRIC_COUNT]);

/* Adds those that rest on the outcome and on the other metrics: the impact and the score. */
void metrics_conclude(const MetricsAccumulator *sums, const Judge *judge, Outcome outcome,
                      double values[METRIC_COUNT]);
