/* Running and stepping through a handle. */
#include <stdlib.h>

#include "formats/commonroad/commonroad.h"
#include "library/features.h"
#include "library/handle.h"
#include "plugins/protocol.h"

static bool prepare(Veer *veer, size_t scene, const char *planner, unsigned flags)
{
    HandleRun *run = &veer->run;
    handle_discard_run(veer);
    if ((flags & ~(unsigned)VEER_RECORD_OBSTACLES) != 0) {
        return fail(&veer->error, "flags %#x: veer " VEER_VERSION " does not know them all", flags);
    }
    run->setup =
        request_prepare(&veer->request, scene, planner, &run->arena, &veer->warnings, &veer->error);
    if (run->setup == NULL) {
        return false;
    }
    tables_start(&run->tables, run->setup, flags & VEER_RECORD_OBSTACLES, &run->arena);
    return true;
}

/* False when out of memory. */
static bool keep_result(HandleRun *run, const RunResult *result)
{
    RunResult *kept = ARENA_NEW(&run->arena, RunResult, 1);
    run->fields = ARENA_NEW(&run->arena, VeerField, RESULT_MAX_COLUMNS);
    if (kept == NULL || run->fields == NULL) {
        return false;
    }
    *kept = *result;
    const RunLabels labels = run_labels(run->setup);
    const ResultRow header = result_header(NULL, 0);
    const ResultRow row = result_row(&labels, NULL, 0, kept);
    for (size_t i = 0; i < row.count; i++) {
        const Cell *cell = &row.cells[i];
        run->fields[i] =
            (VeerField){header.cells[i].text, cell->text, cell->text != NULL ? NAN : cell->number};
    }
    run->field_count = row.count;
    run->result = kept;
    return true;
}

/* A run that could not be started, or has lost rows, is not left half made. */
static VeerStatus leave_run(Veer *veer)
{
    if (!tables_are_whole(&veer->run.tables)) {
        fail_memory(&veer->error);
    }
    if (veer->error.count > 0) {
        handle_discard_run(veer);
    }
    return handle_leave(veer);
}

static bool run_whole(HandleRun *run, Error *error)
{
    RunResult result;
    if (config_planner(&run->setup->config) == &caller_planner) {
        return fail(error, "the planner '%s' is for a run that is stepped; name another",
                    caller_planner.info.name);
    }
    return (simulate(run->setup, &run->tables.watcher, NULL, &result) &&
            keep_result(run, &result)) ||
           fail_memory(error);
}

VeerStatus veer_run(Veer *veer, size_t scene, unsigned flags)
{
    if (!handle_enter(veer)) {
        return VEER_BAD_CALL;
    }
    if (prepare(veer, scene, NULL, flags)) {
        run_whole(&veer->run, &veer->error);
    }
    return leave_run(veer);
}

static bool start_stepping(HandleRun *run, Error *error)
{
    const PlannerType *planner = config_planner(&run->setup->config);
    if (planner != &caller_planner) {
        return fail(error,
                    "the planner is set to %s, but whoever steps a run is its planner; drop "
                    "that setting",
                    planner->info.name);
    }
    if (run->setup->other_problem_count > 0) {
        return fail(error,
                    "%s: only one planning problem can be stepped; set " PROBLEM_KEY " to its id",
                    run->setup->scenario.name);
    }
    run->simulation = simulation_start(run->setup, &run->tables.watcher, NULL, &run->arena);
    if (run->simulation == NULL) {
        return fail_memory(error);
    }
    run->caller = simulation_planner(run->simulation);
    bridge_observe(&run->caller->bridge, simulation_observation(run->simulation));
    return true;
}

VeerStatus veer_start(Veer *veer, size_t scene, unsigned flags)
{
    if (!handle_enter(veer)) {
        return VEER_BAD_CALL;
    }
    if (prepare(veer, scene, caller_planner.info.name, flags)) {
        start_stepping(&veer->run, &veer->error);
    }
    return leave_run(veer);
}

static Bridge *bridge_of(const Veer *veer)
{
    return veer != NULL && veer->run.caller != NULL ? &veer->run.caller->bridge : NULL;
}

int veer_is_running(const Veer *veer)
{
    return bridge_of(veer) != NULL && veer->run.result == NULL;
}

const VeerMission *veer_mission(const Veer *veer)
{
    return bridge_of(veer) != NULL ? &bridge_of(veer)->mission : NULL;
}

const VeerObservation *veer_observation(const Veer *veer)
{
    return bridge_of(veer) != NULL ? &bridge_of(veer)->seen : NULL;
}

VeerPlan *veer_plan(Veer *veer)
{
    return bridge_of(veer) != NULL ? &bridge_of(veer)->plan : NULL;
}

/* Enters only if a run is waiting for an answer. */
static bool enter_step(Veer *veer, const char *function)
{
    if (handle_enter(veer) && !veer_is_running(veer)) {
        handle_refuse(veer, function,
                      veer->run.result != NULL ? "the run has ended; start another"
                                               : "no run has been started");
    }
    return veer_is_running(veer);
}

static VeerStatus step_and_leave(Veer *veer, int answer)
{
    HandleRun *run = &veer->run;
    run->caller->answer = answer;
    if (!simulation_step(run->simulation)) {
        RunResult result;
        simulation_finish(run->simulation, &result);
        if (!keep_result(run, &result)) {
            fail_memory(&veer->error);
        }
    }
    bridge_observe(&run->caller->bridge, simulation_observation(run->simulation));
    return leave_run(veer);
}

VeerStatus veer_step(Veer *veer, int answer)
{
    return enter_step(veer, __func__) ? step_and_leave(veer, answer) : VEER_BAD_CALL;
}

VeerStatus veer_step_command(Veer *veer, double accel, double steer, double yaw_rate)
{
    if (!enter_step(veer, __func__)) {
        return VEER_BAD_CALL;
    }
    veer_plan(veer)->command = (VeerCommand){accel, steer, yaw_rate};
    return step_and_leave(veer, VEER_COMMAND);
}

VeerStatus veer_step_action(Veer *veer, double pedal, double turn)
{
    if (!enter_step(veer, __func__)) {
        return VEER_BAD_CALL;
    }
    veer_plan(veer)->command = action_command(bridge_of(veer)->own, pedal, turn);
    return step_and_leave(veer, VEER_COMMAND);
}

VeerStatus veer_step_json(Veer *veer, const char *answer)
{
    if (!enter_step(veer, __func__)) {
        return VEER_BAD_CALL;
    }
    if (answer == NULL) {
        return handle_refuse(veer, __func__, "the answer is NULL");
    }
    return step_and_leave(veer, protocol_read_answer(answer, veer_plan(veer)));
}

VeerStatus veer_features(Veer *veer, size_t obstacles, float *features)
{
    if (!handle_enter(veer)) {
        return VEER_BAD_CALL;
    }
    if (features == NULL || bridge_of(veer) == NULL) {
        return handle_refuse(veer, __func__,
                             features == NULL ? "the array is NULL" : "no run has been started");
    }
    features_write(bridge_of(veer), simulation_observation(veer->run.simulation), obstacles,
                   features);
    return handle_leave(veer);
}

static const char *json_line(Veer *veer, bool is_mission)
{
    const Bridge *bridge = bridge_of(veer);
    if (bridge == NULL) {
        return NULL;
    }
    size_t size = 0;
    free(veer->line);
    veer->line = NULL;
    FILE *out = open_memstream(&veer->line, &size);
    if (out == NULL) {
        return NULL;
    }
    locale_t host_locale = uselocale(veer->c_locale);
    if (is_mission) {
        protocol_put_mission(out, &bridge->mission);
    } else {
        protocol_put_observation(out, &bridge->seen);
    }
    uselocale(host_locale);
    bool is_whole = !ferror(out);
    return fclose(out) == 0 && is_whole ? veer->line : NULL;
}

const char *veer_mission_json(Veer *veer)
{
    return json_line(veer, true);
}

const char *veer_observation_json(Veer *veer)
{
    return json_line(veer, false);
}
