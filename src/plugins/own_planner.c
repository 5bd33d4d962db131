/* A user's library or program as a PlannerType. */
#include "plugins/answer.h"
#include "plugins/crash.h"
#include "plugins/own_code.h"
#include "plugins/protocol.h"

/* The first version of the header with lanelets and rounded numbers. */
enum {
    DETAILED_VERSION = 3
};

static const Param library_params[] = {PARAM_GROUP(OwnSettings, bridge, bridge_params), PARAM_END};

static const Param exec_planner_params[] = {
    PARAM_GROUP(OwnSettings, program, exec_params),
    PARAM_GROUP(OwnSettings, bridge, bridge_params),
    PARAM_END,
};

static const Param serve_planner_params[] = {
    PARAM_GROUP(OwnSettings, program, serve_params),
    PARAM_GROUP(OwnSettings, bridge, bridge_params),
    PARAM_END,
};

typedef struct {
    const OwnCode *code;
    Bridge bridge;
    LibraryRun *library;
    ProgramRun *program;
} OwnPlanner;

static void *create(const void *given, const Mission *mission, Arena *arena)
{
    const OwnSettings *settings = given;
    const OwnCode *code = own_code_of(settings);
    const VeerPlanner *library = code->planner;
    bool is_detailed = library != NULL && library->version >= DETAILED_VERSION;
    const MissionDetail detail = {.rounds = is_detailed,
                                  .has_lanelets = is_detailed || settings->program.send_lanelets};
    OwnPlanner *self = ARENA_NEW(arena, OwnPlanner, 1);
    if (self == NULL || !bridge_init(&self->bridge, &settings->bridge, detail, mission, arena)) {
        return NULL;
    }
    self->code = code;
    if (library != NULL) {
        self->library = library_run_create(code->type.info.name, library->create, library->destroy,
                                           &self->bridge.mission, arena);
        return self->library != NULL ? self : NULL;
    }
    self->program =
        program_run_create(code->program, &settings->program, &settings->bridge.open, arena);
    if (self->program == NULL) {
        return NULL;
    }
    protocol_put_mission(self->program->message, &self->bridge.mission);
    return self;
}

static PlanStatus ask_library(void *state, const Observation *seen, Plan *plan)
{
    OwnPlanner *self = state;
    Bridge *bridge = &self->bridge;
    if (self->library->has_failed) {
        return plan_break(plan, "its create returned NULL");
    }
    bridge_observe(bridge, seen);
    self->library->time = seen->time;
    crash_enter(self->library->name, "plan", seen->time);
    int answer = self->code->planner->plan(self->library->state, &bridge->mission, &bridge->seen,
                                           &bridge->plan);
    crash_leave();
    return bridge_answer(bridge, answer, seen, plan);
}

static PlanStatus ask_program(void *state, const Observation *seen, Plan *plan)
{
    OwnPlanner *self = state;
    Bridge *bridge = &self->bridge;
    ProgramRun *program = self->program;
    bridge_observe(bridge, seen);
    protocol_put_observation(program->message, &bridge->seen);
    const cJSON *root = NULL;
    const char *line = program_ask(program, &root);
    if (line == NULL) {
        return plan_break(plan, "%s", bridge_safe_text(program->fault, sizeof program->fault));
    }
    PlanStatus status =
        bridge_answer(bridge, answer_read_plan(line, root, &bridge->plan), seen, plan);
    if (status == PLAN_BROKEN) {
        program_reject(program, root);
    }
    return status;
}

static const char *end_program(void *state)
{
    return program_end(((OwnPlanner *)state)->program);
}

void own_planner_define(OwnCode *code)
{
    const Program *program = code->program;
    PlannerType *type = &code->type.planner;
    type->info.params = program == NULL   ? library_params
                        : program->serves ? serve_planner_params
                                          : exec_planner_params;
    type->info.conflict = bridge_conflict;
    type->create = create;
    type->plan = program != NULL ? ask_program : ask_library;
    type->end_program = program != NULL ? end_program : NULL;
}
