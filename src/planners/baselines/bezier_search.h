/* The state of `bezier`, and its search for the cheapest curve that can be driven and timed.
 * bezier.c chooses the guide line and the reach, and makes a plan of the result. */
#pragma once

#include "planners/baselines/bezier_settings.h"
#include "planners/baselines/curve.h"
#include "planners/common/aim.h"
#include "prediction/monitor.h"

typedef enum {
    CURVE_DRIVABLE,
    CURVE_TOO_SHARP,
    CURVE_OFF_ROAD,
    CURVE_TOO_LATE,
    CURVE_STATUS_COUNT,
} BezierStatus;

typedef struct {
    Frenet end; /* on the guide line */
    SampledPath path;
    double to_goal; /* m along the path at which it stops for the goal; INFINITY if it does not */
    bool arrives;   /* it reaches the goal disc with nothing in its way */
    PathTiming timing;
    double cost;
    const char *mode;
} BezierCandidate;

typedef struct {
    const BezierSettings *settings;
    const Mission *mission;
    Destination destination;
    SpeedLaw law;
    CollisionChecker checker;
    ForecastMonitor monitor;
    double min_parallel;
    double keep_until;
    bool has_end;
    Vec2 last_end; /* where the curve being driven ends */

    /* Of one call. */
    TrajectoryPoint start;
    Frame guide;
    Interval span; /* the s on the guide from the start to the end of the paths */
    double reach;  /* m that the paths cover, unless they end at the goal */
    bool ends_at_goal;
    double wanted_d, last_d;
    double top_speed, reference_speed;
    double standstill_gap;
    Steering steering;
    size_t points;
    int counts[CURVE_STATUS_COUNT];
    const struct CheckedObstacle *last_met; /* in this search; or NULL */
    BezierCandidate slots[2], *best;
    Trajectory scratch;
    PullOut pull_out;
} BezierPlanner;

/* Fills `best`, which is NULL if no curve can be driven, and `counts`. */
void bezier_search(BezierPlanner *planner, double max_lat_accel);

/* After a search: replaces `best` by a turn into a near goal, if it does not arrive there. */
void bezier_try_turn_in(BezierPlanner *planner);
