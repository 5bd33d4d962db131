/* A user's library or program as a TrackerType. */
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "plugins/answer.h"
#include "plugins/crash.h"
#include "plugins/fields.h"
#include "plugins/own_code.h"
#include "plugins/protocol.h"

static const Param exec_tracker_params[] = {PARAM_GROUP(OwnSettings, program, exec_params),
                                            PARAM_END};
static const Param serve_tracker_params[] = {PARAM_GROUP(OwnSettings, program, serve_params),
                                             PARAM_END};

typedef struct {
    const OwnCode *code;
    const Mission *own;
    VeerMission mission;
    LibraryRun *library;
    ProgramRun *program;

    double s; /* of the ego, at the last call */
    VeerBody ego;
    Trajectory last_plan;
    VeerPlanPoint points[TRAJECTORY_CAPACITY];
    char reason[200];
} OwnTracker;

static void *create(const void *given, const Mission *mission, Arena *arena)
{
    const OwnSettings *settings = given;
    const OpenSettings *params = &settings->bridge.open;
    const OwnCode *code = own_code_of(settings);
    const VeerTracker *library = code->tracker;
    const MissionDetail detail = {
        .rounds = true, .has_lanelets = library != NULL || settings->program.send_lanelets};
    OwnTracker *self = ARENA_NEW(arena, OwnTracker, 1);
    if (self == NULL || !public_mission(mission, params, detail, arena, &self->mission)) {
        return NULL;
    }
    self->code = code;
    self->own = mission;
    self->s = mission_locate_start(mission, mission->start.pose.position).s;
    if (library != NULL) {
        self->library = library_run_create(code->type.info.name, library->create, library->destroy,
                                           &self->mission, arena);
        return self->library != NULL ? self : NULL;
    }
    self->program = program_run_create(code->program, &settings->program, params, arena);
    if (self->program == NULL) {
        return NULL;
    }
    protocol_put_mission(self->program->message, &self->mission);
    return self;
}

/* Returns whether it differs from the last. */
static bool take_plan(OwnTracker *self, const Trajectory *plan)
{
    const size_t size = plan->count * sizeof *plan->points;
    Trajectory *last = &self->last_plan;
    if (plan->count == last->count && memcmp(plan->points, last->points, size) == 0) {
        return false;
    }
    last->count = plan->count;
    memcpy(last->points, plan->points, size);
    for (size_t i = 0; i < plan->count; i++) {
        const TrajectoryPoint *point = &plan->points[i];
        self->points[i] = (VeerPlanPoint){
            point->time,  point->position.x, point->position.y, vec_angle(point->tangent),
            point->speed, point->curvature,  point->accel};
        fields_round(plan_point_fields, &self->points[i]);
    }
    return true;
}

static VeerTracking public_tracking(OwnTracker *self, const Tracking *now)
{
    Frenet place = frame_locate(&self->own->frame, now->state->pose.position, self->s);
    self->s = place.s;
    self->ego = bridge_ego(self->own, now->state, place);
    fields_round(body_fields, &self->ego);
    fields_round(ego_fields, &self->ego);
    return (VeerTracking){number_as_written(now->time), &self->ego, self->points, now->plan->count,
                          take_plan(self, now->plan)};
}

static const char *safe_reason(OwnTracker *self, const char *more)
{
    text_append(self->reason, sizeof self->reason, "%s", more);
    return self->reason[0] != '\0' ? bridge_safe_text(self->reason, sizeof self->reason)
                                   : "the tracker gave no reason";
}

static const char *ask_library(void *state, const Tracking *now, Command *command)
{
    OwnTracker *self = state;
    if (self->library->has_failed) {
        return "its create returned NULL";
    }
    const VeerTracking tracking = public_tracking(self, now);
    VeerCommand given = {0};
    self->library->time = now->time;
    crash_enter(self->library->name, "track", now->time);
    const char *failure =
        self->code->tracker->track(self->library->state, &self->mission, &tracking, &given);
    failure = failure != NULL ? safe_reason(self, failure) : NULL;
    crash_leave();
    return failure != NULL ? failure : bridge_command(self->own, given, command);
}

static const char *ask_program(void *state, const Tracking *now, Command *command)
{
    OwnTracker *self = state;
    const VeerTracking tracking = public_tracking(self, now);
    protocol_put_tracking(self->program->message, &tracking);
    const cJSON *root = NULL;
    const char *line = program_ask(self->program, &root);
    if (line == NULL) {
        return safe_reason(self, self->program->fault);
    }
    VeerCommand given;
    const char *failure = answer_read_command(line, root, &given, self->reason, sizeof self->reason)
                              ? bridge_command(self->own, given, command)
                              : safe_reason(self, "");
    if (failure != NULL) {
        program_reject(self->program, root);
    }
    return failure;
}

static const char *end_program(void *state)
{
    return program_end(((OwnTracker *)state)->program);
}

void own_tracker_define(OwnCode *code)
{
    const Program *program = code->program;
    TrackerType *type = &code->type.tracker;
    type->info.params = program == NULL   ? NULL
                        : program->serves ? serve_tracker_params
                                          : exec_tracker_params;
    type->create = create;
    type->track = program != NULL ? ask_program : ask_library;
    type->failure_ends_run = true;
    type->end_program = program != NULL ? end_program : NULL;
}
