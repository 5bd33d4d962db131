/* Planners. To add one, define a PlannerType and list it in planners/registry.c. */
#pragma once

#include "base/arena.h"
#include "base/row.h"
#include "planners/trajectory.h"
#include "world/mission.h"
#include "world/observation.h"
#include "world/part.h"

typedef enum {
    PLAN_NEW,     /* Plan.trajectory has been written */
    PLAN_KEPT,    /* Plan.current is still good, and still reaches 2 s or more ahead */
    PLAN_FAILED,  /* no safe plan: this is counted, and the vehicle brakes hard */
    PLAN_BROKEN,  /* the planner cannot go on: the run ends in error */
    PLAN_COMMAND, /* Plan.command goes to the model, past the tracker, until the next call */
} PlanStatus;

typedef struct {
    /* What is being tracked: the last new plan, or the emergency stop after a failure. NULL on the
     * first call and after a command. A new plan that starts from it joins on without a jump. */
    const Trajectory *current;
    bool braking; /* `current` is an emergency stop, and cannot be kept */

    Trajectory *trajectory; /* empty on entry */
    Command command;        /* read on PLAN_COMMAND; PLAN_KEPT then holds it for another period */
    const char *mode;       /* for the `mode` column; stays until changed, and must live as long */
    char reason[200];       /* on PLAN_FAILED: why, with counts of the candidates rejected */
} Plan;

/* A CSV file of a planner's inner workings, written only when a run is saved. */
typedef struct {
    const char *file;           /* e.g. "candidates.csv" */
    const char *const *columns; /* ends with NULL */

    /* Called after each call of `plan`, to add any rows that it gave rise to. */
    void (*write)(const void *self, const Observation *seen, RowSink *rows);
} PlannerDetail;

typedef struct {
    PartInfo info;

    /* All memory comes from the arena; NULL when it runs out. `settings` outlives the planner. */
    void *(*create)(const void *settings, const Mission *mission, Arena *arena);

    /* Called every Mission.plan_period. It allocates nothing and does no I/O. */
    PlanStatus (*plan)(void *self, const Observation *seen, Plan *plan);

    const PlannerDetail *details; /* optional; ends with {0} */

    /* Only of a user's program: called when the run has ended. Returns what the program wrote to
     * standard error. */
    const char *(*end_program)(void *self);
} PlannerType;

/* Ends with NULL. Each is the `info` of a PlannerType. */
extern const PartInfo *const planner_registry[];

/* These fill in plan->reason, and return PLAN_FAILED and PLAN_BROKEN. */
PlanStatus plan_fail(Plan *plan, const char *format, ...) PRINTF_LIKE(2);
#define plan_break(plan, ...) (plan_fail((plan), __VA_ARGS__), PLAN_BROKEN)
