/* A script of triggers and actions, after the storyboard of ASAM OpenSCENARIO: a tree of parts,
 * each of which waits for its trigger, and whose leaves are actions. It is read-only, and lives in
 * the scenario's arena. docs/storyboard.md says what each field means. */
#pragma once

#include <stdint.h>

#include "road/lanelet.h"
#include "traffic/obstacle.h"
#include "traffic/transition.h"

/* In place of the index of an entity or a part. */
#define NO_INDEX SIZE_MAX

/* The ego or an obstacle. Positions and distances are those of its origin. */
typedef struct {
    const char *id;
    double origin_x, origin_y; /* from the centre of its footprint, ahead and to the left */
    double max_speed, max_accel, max_decel;
    bool absent; /* until an action adds it */
} Entity;

/* How a lanelet lies on the road that it is a lane of. */
typedef struct {
    double number; /* NAN if the storyboard does not say */
    double offset; /* of its middle, to the left of the road's reference line */
    bool against;  /* its traffic runs against that line */
} LaneLabel;

typedef enum {
    AXES_WORLD,
    AXES_ENTITY,  /* ahead of an entity, and to its left */
    AXES_SHIFTED, /* the world's, from an entity */
    AXES_ROAD,    /* along the reference line of an entity's road */
    AXES_LANE,    /* along an entity's lane, the way that it faces */
} Axes;

typedef struct {
    double x, y, heading, t;
    Axes axes;
    double lanes; /* y counts from the middle of the lane so many to the left; NAN: from `entity` */
    bool world_heading;
    size_t entity; /* NO_INDEX: the one that the action or the condition is about */
} Position;

typedef enum {
    CONDITION_TIME,
    CONDITION_STATE,
    CONDITION_VARIABLE,
    CONDITION_SPEED,
    CONDITION_ACCEL,
    CONDITION_STANDSTILL,
    CONDITION_TRAVELED,
    CONDITION_HEADING,
    CONDITION_DISTANCE,
    CONDITION_HEADWAY,
    CONDITION_TTC,
    CONDITION_COLLISION,
    CONDITION_OFF_ROAD,
    CONDITION_ROAD_END,
    CONDITION_GAP, /* this and the next are those of an obstacle's `events` */
    CONDITION_LEAD,
} ConditionKind;

typedef enum {
    RULE_AT_LEAST,
    RULE_ABOVE,
    RULE_AT_MOST,
    RULE_BELOW,
    RULE_EQUAL,
    RULE_UNEQUAL,
} ConditionRule;

typedef enum {
    EDGE_NONE,
    EDGE_RISING,
    EDGE_FALLING,
    EDGE_EITHER,
} ConditionEdge;

typedef enum {
    MEASURE_STRAIGHT,
    MEASURE_ALONG,
    MEASURE_ACROSS,
} DistanceMeasure;

typedef struct {
    DistanceMeasure measure;
    Axes axes;      /* entity, road or lane */
    bool freespace; /* between footprints, not origins */
} DistanceRule;

/* The states of a part, and then the transitions between them. */
typedef enum {
    PART_STANDBY,
    PART_RUNNING,
    PART_COMPLETE,
    PART_STARTS,
    PART_ENDS,
    PART_STOPS,
    PART_SKIPS,
    PART_DORMANT, /* the part that holds it has not started */
} PartState;

typedef struct {
    ConditionKind kind;
    ConditionRule rule;
    double value, tolerance;
    ConditionEdge edge;
    double lasting, delay;
    bool ends_group; /* a trigger fires when all conditions of one of its groups hold */

    const size_t *subjects; /* entities */
    size_t subject_count;
    bool all; /* of the subjects must meet it, not just one */
    size_t other;
    const Position *position; /* in place of `other` */
    DistanceRule distance;

    size_t watched; /* a part or a variable */
    PartState state;
} Condition;

/* A run of the storyboard's conditions. */
typedef struct {
    size_t first, count;
} Trigger;

typedef enum {
    ACTION_NONE,
    ACTION_VARIABLE,
    ACTION_SPEED,
    ACTION_KEEP_DISTANCE,
    ACTION_SYNCHRONIZE,
    ACTION_LANE_CHANGE,
    ACTION_LANE_OFFSET,
    ACTION_TRAJECTORY,
    ACTION_ROUTE,
    ACTION_TELEPORT,
    ACTION_ADD,
    ACTION_DELETE,
    ACTION_EVENT, /* one of an obstacle's `events` */
} ActionKind;

typedef enum {
    KEEP_BEHIND,
    KEEP_AHEAD,
    KEEP_SIDE,
} KeptSide;

typedef enum {
    CLOCK_NONE, /* the trajectory is a path, driven at the actor's speed */
    CLOCK_ACTION,
    CLOCK_RUN,
} TrajectoryClock;

/* The lanelets to take at forks. */
typedef struct {
    const Lanelet *const *lanelets;
    size_t count;
} LaneletChoice;

/* What is not given is NAN. */
typedef struct {
    ActionKind kind;
    const size_t *actors; /* entities */
    size_t actor_count;
    size_t other;
    bool continuous;

    double value, speed, factor; /* factor: times the variable, or the other's speed, is added */
    size_t variable;
    TransitionShape shape;
    double duration, distance, rate, lateral_accel;
    double lane, lanes, offset;

    double time_gap, max_speed, max_accel, max_decel;
    KeptSide side;
    Axes axes;
    bool freespace;

    const Position *position, *other_position;
    double steady_distance, steady_time, tolerance, other_tolerance;

    const Position *points;
    size_t point_count;
    TrajectoryClock clock;
    double start_distance;

    LaneletChoice route;
    const Event *event;
} Action;

typedef enum {
    PRIORITY_PARALLEL,
    PRIORITY_OVERRIDE, /* stops the running parts beside it */
    PRIORITY_SKIP,     /* does not start while one runs */
} PartPriority;

typedef struct {
    const char *name;
    size_t end; /* the parts that it holds follow it, up to this index */
    Trigger start, stop;
    int count; /* how often it may run */
    PartPriority priority;
    const Action *action; /* NULL if it holds parts */
} StoryPart;

/* How far an actor moves in a step in which a `speed` action changes its speed. */
typedef enum {
    INTEGRATE_EXACTLY,
    INTEGRATE_FINAL_SPEED, /* at the speed that it has at the step's end, as in esmini */
} SpeedIntegration;

typedef struct Storyboard {
    const StoryPart *parts; /* the first holds all others, and its `stop` ends the run */
    size_t part_count;
    const Condition *conditions;
    size_t condition_count;
    const double *variables; /* at the start */
    size_t variable_count;

    /* The obstacles in their order, then the ego, then any that the scenario has left out. */
    const Entity *entities;
    size_t entity_count;
    const LaneLabel *labels; /* for each lanelet of the map; NULL if there are none */

    SpeedIntegration integration;

    bool reacts;        /* what it does depends on the ego, or on a driver that may react to it */
    const void *source; /* what it was read from, for its writer */
} Storyboard;
