#include "library/caller.h"

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    const MissionDetail detail = {.rounds = true, .has_lanelets = true};
    Caller *caller = ARENA_NEW(arena, Caller, 1);
    return caller != NULL && bridge_init(&caller->bridge, settings, detail, mission, arena) ? caller
                                                                                            : NULL;
}

static PlanStatus pass_on(void *self, const Observation *seen, Plan *plan)
{
    Caller *caller = self;
    return bridge_answer(&caller->bridge, caller->answer, seen, plan);
}

const PlannerType caller_planner = {
    .info = {.name = "caller",
             .summary = "the program that steps the run",
             .traits = FITS_CAR | FITS_TRACKED | OPEN_PARAMS,
             .params = bridge_params,
             .settings_size = sizeof(BridgeSettings),
             .conflict = bridge_conflict},
    .create = create,
    .plan = pass_on,
};
