/* The four modes of Qian et al. (2023), section 3, and the lane-change check that leads from one to
 * the next. They say which lane to drive in and how fast; the field makes the path. */
#pragma once

#include "planners/qian/decision.h"
#include "planners/qian/lanes.h"
#include "planners/qian/route.h"

typedef enum {
    QIAN_MODE_LK,  /* lane keeping */
    QIAN_MODE_LCC, /* lane-change check */
    QIAN_MODE_LC,  /* lane change */
    QIAN_MODE_ACF, /* adaptive car following */
} QianMode;

extern const char *const qian_mode_names[];

typedef enum {
    QIAN_MOTIVE_PASS,     /* a slow leader */
    QIAN_MOTIVE_ROUTE,    /* the A* route turns */
    QIAN_MOTIVE_GIVE_WAY, /* a vehicle that braking does not help against */
} QianMotive;

extern const char *const qian_motive_names[];

/* The check of one neighbouring lane. */
typedef struct {
    int lane;
    QianMotive motive;
    QianDecisionInputs inputs;
    double index;
    QianSpacing front, rear;
    double threat_time;
    double score; /* the greater is taken when both sides are open */
    bool open;
} QianLaneCheck;

typedef struct {
    QianMode mode;
    double since;
    int lane;     /* in QIAN_MODE_LC, the one that is being changed to */
    int origin;   /* in QIAN_MODE_LC, the one that is being left */
    int home;     /* the goal's, or else the start's */
    double speed; /* to aim at */

    /* A standing obstacle blocks the lane and no lane change is open, so the field may look for a
     * gap wherever no moving vehicle is near. */
    bool may_leave_lane;

    QianLaneCheck checks[2]; /* those of the last update */
    size_t check_count;
    double leader_gap, radius; /* NAN with no slow leader */

    QianRouter router;
    int route_lane;
    double route_until;  /* s: when the next search is due */
    double barred_until; /* s: no lane change begins before this */
} QianModes;

/* False when out of memory. */
bool qian_modes_init(QianModes *modes, const QianSettings *settings, const Mission *mission,
                     Arena *arena);

/* True if the lane, the speed or may_leave_lane has changed, so that a new plan is due. */
bool qian_modes_update(QianModes *modes, const QianSituation *now);

/* Ends a lane change whose path has turned out to be unsafe, and heads for the lane it left. */
void qian_modes_turn_back(QianModes *modes, const QianSituation *now);

/* The offsets that the vehicle's centre may take on its way along `lane`. */
Interval qian_modes_bounds(const QianModes *modes, const QianSituation *now, int lane);

/* For the `mode` column. Leaving the lane to go round a blockage counts as a lane change. */
const char *qian_modes_name(const QianModes *modes, const QianSituation *now);
