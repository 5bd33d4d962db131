/* The room for a lane change: between which potential collision points its middle may lie, by the
 * ellipse model (section 2.1), and how long it may go straight (eq. 7). */
#pragma once

#include "planners/wevj/lanes.h"
#include "planners/wevj/risk.h"

typedef struct {
    double max_speed_ratio;
    double merge_headway, merge_horizon;
} WevjWindowSettings;

extern const Param wevj_window_params[];

/* A lane change to be planned. */
typedef struct {
    const WevjWindowSettings *settings;
    WevjScene scene;
    const PathStart *start;
    const Schedule *schedule;
    const ObservedObstacle *leader; /* the obstacle to get round; may be NULL */
    double to;                      /* the offset to change to */
    double pass_below; /* a vehicle there that makes less progress than this is passed first */
    double style_factor, reaction_time;
    double safe_l1; /* the longest L1 that eq. 7 allows, see wevj_safe_straight */
} WevjChange;

typedef struct {
    double along, across; /* semi-axes, m */
} WevjEllipse;

/* Eq. 1. */
WevjEllipse wevj_ellipse(const WevjWindowSettings *settings, const Vehicle *vehicle,
                         double lane_width, double style_factor, double front_speed,
                         double rear_speed);

/* Eqs. 4 to 6: from where to where along the road the ellipse, turned by `heading`, covers the line
 * that lies `offset` to the left of its centre. It is {0, 0} if it misses that line. */
Interval wevj_ellipse_chord(WevjEllipse ellipse, double heading, double offset);

/* X_a to X_f, in m from the start, for a change that passes its middle at `heading`. It is empty,
 * with low above high, while there is no gap. */
Interval wevj_collision_window(const WevjChange *change, double heading);

/* Eq. 7: how many metres the vehicle may drive on before its leader is nearer than the safe
 * distance. INFINITY if that never comes. */
double wevj_safe_straight(const WevjChange *change, const RiskField *field);
