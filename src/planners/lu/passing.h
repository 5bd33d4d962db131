/* Where along the road the vehicle will be beside obstacles, and where across it there is room
 * then. Obstacles too close together to steer between make one passing. */
#pragma once

#include "planners/common/speed.h"
#include "planners/lu/field.h"

typedef struct {
    bool footprint_gaps;
    double passing_time_margin, min_steering_time;
    double corner_margin;
} LuPassingSettings;

extern const Param lu_passing_params[];

enum {
    LU_MAX_GAPS = 8,
    LU_MAX_PASSINGS = 12,
};

/* One obstacle's part in a passing. All stations are those of the vehicle's centre. */
typedef struct {
    const ObservedObstacle *obstacle;
    Interval beside;    /* from drawing level with one end of it to clearing the other */
    Interval times;     /* the same, in s from now */
    double level, time; /* where and when the two centres are level: x_obs of eq. 8 */
} LuEncounter;

typedef struct {
    const LuEncounter *encounters; /* in the order that they begin */
    size_t encounter_count;
    Interval beside, level; /* over all of them */
    double end_time;

    /* The offsets of the vehicle's centre that clear them all, from right to left. With none, the
     * road is blocked. */
    Interval gaps[LU_MAX_GAPS];
    size_t gap_count;
} LuPassing;

typedef struct {
    LuEncounter *encounters; /* room for Mission.max_obstacles */
    LuPassing items[LU_MAX_PASSINGS];
    size_t count;
} LuPassings;

/* The passings on a schedule, in order, up to the first that is blocked. */
void lu_passings_find(LuPassings *passings, const LuPassingSettings *settings, const LuField *field,
                      const Observation *seen, const Schedule *schedule, double min_clearance);

/* The offset at which to pass, eq. 8: the field's lowest point within the gaps, kept `room` from
 * their ends where they are wide enough. Among several obstacles it is the one furthest from the
 * lane. */
double lu_passing_key_offset(const LuPassing *passing, const LuField *field, double room);

/* The offset nearest to d that has that room. */
double lu_passing_nearest(const LuPassing *passing, const LuField *field, double d, double room);

/* How far d may move toward `side` (by its sign) and stay clear; negative if it is not clear. */
double lu_passing_slack(const LuPassing *passing, double d, double side);
