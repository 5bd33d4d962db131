/* What a user's planner and a user's tracker have in common: where the code is, its settings, and
 * the state that a library keeps over a run. */
#pragma once

#include <veer/tracker.h>

#include "plugins/bridge.h"
#include "plugins/program.h"
#include "sim/own_parts.h"

/* A registered part. Of `planner`, `tracker` and `program` one is set. */
typedef struct {
    union {
        PartInfo info;
        PlannerType planner;
        TrackerType tracker;
    } type;
    const VeerPlanner *planner;
    const VeerTracker *tracker;
    Program *program;
} OwnCode;

/* NULL for a library. */
static inline Program *own_part_program(const OwnPart *part)
{
    return name_command(part->info->name) != NULL ? ((const OwnCode *)part->info)->program : NULL;
}

typedef struct {
    BridgeSettings bridge; /* a tracker has only its `open` */
    ProgramSettings program;
} OwnSettings;

static inline const OwnCode *own_code_of(const OwnSettings *settings)
{
    return (const OwnCode *)settings->bridge.open.part;
}

typedef struct {
    const char *name;
    void *state;
    void (*destroy)(void *state);
    bool has_failed; /* its `create` returned NULL */
    double time;     /* of the run, at the last call */
} LibraryRun;

/* Calls `create`, and `destroy` when the arena is freed; either may be NULL. NULL when out of
 * memory. */
LibraryRun *library_run_create(const char *name, void *(*create)(const VeerMission *),
                               void (*destroy)(void *), const VeerMission *mission, Arena *arena);

/* Each sets the functions of `code->type`, and its parameters. */
void own_planner_define(OwnCode *code);
void own_tracker_define(OwnCode *code);
