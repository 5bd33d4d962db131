/* The state of `dwa`, and its search of one window for the best admissible velocity. dwa.c sets up
 * the window and the heading and speed terms, and makes a plan of the result. */
#pragma once

#include "planners/baselines/dwa_settings.h"
#include "planners/common/aim.h"
#include "prediction/monitor.h"

typedef enum {
    DWA_ADMISSIBLE,
    DWA_TOO_SHARP,
    DWA_OFF_ROAD,
    DWA_HITS_STANDING,
    DWA_HITS_MOVING,
    DWA_STATUS_COUNT,
} DwaStatus;

/* The searches of one call, each made only if the one before admits nothing. */
typedef enum {
    SEARCH_IN_COMFORT,
    SEARCH_HARD_BRAKING, /* the slowest speed alone: to brake later would leave no reserve */
    SEARCH_ANY_WAY_OUT,  /* without crossing_gap */
    SEARCH_COUNT,
} DwaSearch;

/* The timings of one speed: holding it, braking from it, and doing so reserve_time later. Each is
 * computed when it is first needed. */
typedef struct {
    PathTiming held, braked, late;
} SpeedTimings;

typedef struct {
    size_t arc, speed;
    double score;
    double brake_time; /* s from now at which the plan starts to brake; INFINITY if it does not */
} DwaChoice;

typedef struct {
    const DwaSettings *settings;
    const Mission *mission;
    Destination destination;
    DynamicWindow window;
    CollisionChecker checker;
    ForecastMonitor monitor;
    double keep_until;
    Progress planned;       /* the start of the plan */
    Progress foremost;      /* the same, or the vehicle where that is ahead or faster */
    double reach;           /* m for which arcs are followed */
    double stop_margin;     /* the setting, or less before a goal */
    double reserve_time;    /* the setting, or 0 in a fallback search */
    double clearance_range; /* m of them that count as clearance: no further than a goal disc */

    double headings[WINDOW_MAX_ARCS], velocities[WINDOW_MAX_SPEEDS]; /* the weighted terms */
    SpeedTimings *timings;                                           /* one for each speed */
    int counts[DWA_STATUS_COUNT];
    DwaChoice best;
    const struct CheckedObstacle *last_met; /* in this search; or NULL */
    bool gives_way; /* at the last call, a moving obstacle was in the way of the best heading */
    Trajectory scratch;
    PullOut pull_out;
} Dwa;

/* The stop from the window's highest speed. */
const PathTiming *dwa_longest_stop(Dwa *dwa);

/* Fills `best` and `counts`. The best score is -INFINITY if nothing is admissible. */
void dwa_search(Dwa *dwa, DwaSearch kind);
