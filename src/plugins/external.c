#include "plugins/external.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "plugins/bridge.h"
#include "plugins/process.h"
#include "plugins/protocol.h"
#include "sim/config.h"

typedef struct {
    PlannerType type;
    const VeerPlanner *library; /* NULL for a process */
} ExternalType;

typedef struct {
    BridgeSettings bridge;
    double timeout;
} ExternalSettings;

static const Param process_params[] = {
    PARAM_REAL(ExternalSettings, timeout, UNIT_S, 5, 0.01, 1e5, CHOSEN,
               "clock time allowed for each answer"),
    PARAM_END,
};

typedef struct {
    const ExternalSettings *settings;
    const VeerPlanner *library;
    Bridge bridge;
    void *state;      /* the library's */
    Process *process; /* NULL for a library */
    bool started;
} ExternalPlanner;

static void finish(void *self)
{
    ExternalPlanner *instance = self;
    if (instance->process != NULL) {
        process_stop(instance->process);
    } else if (instance->state != NULL && instance->library->destroy != NULL) {
        instance->library->destroy(instance->state);
    }
}

static void *create(const void *settings, const Mission *mission, Arena *arena)
{
    ExternalPlanner *instance = ARENA_NEW(arena, ExternalPlanner, 1);
    if (instance == NULL ||
        !bridge_init(&instance->bridge, settings, (MissionDetail){0}, mission, arena)) {
        return NULL;
    }
    instance->settings = settings;
    instance->library = ((const ExternalType *)instance->settings->bridge.open.part)->library;
    if (instance->library == NULL && (instance->process = ARENA_NEW(arena, Process, 1)) == NULL) {
        return NULL;
    }
    return arena_adopt(arena, instance, finish);
}

static PlanStatus ask_library(void *self, const Observation *seen, Plan *plan)
{
    ExternalPlanner *instance = self;
    Bridge *bridge = &instance->bridge;
    if (!instance->started && instance->library->create != NULL &&
        (instance->state = instance->library->create(&bridge->mission)) == NULL) {
        return plan_break(plan, "its create returned NULL");
    }
    instance->started = true;
    bridge_observe(bridge, seen);
    int answer =
        instance->library->plan(instance->state, &bridge->mission, &bridge->seen, &bridge->plan);
    return bridge_answer(bridge, answer, seen, plan);
}

static bool send_observation(ExternalPlanner *instance)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (out == NULL) {
        return false;
    }
    if (!instance->started) {
        protocol_put_mission(out, &instance->bridge.mission);
    }
    instance->started = true;
    protocol_put_observation(out, &instance->bridge.seen);
    bool sent = fclose(out) == 0 &&
                process_send(instance->process, text, size, instance->settings->timeout);
    free(text);
    return sent;
}

static PlanStatus ask_process(void *self, const Observation *seen, Plan *plan)
{
    ExternalPlanner *instance = self;
    Process *process = instance->process;
    const char *command = instance->settings->bridge.open.part->name + strlen(EXEC_PREFIX);
    bridge_observe(&instance->bridge, seen);
    const char *line =
        (instance->started || process_start(process, command)) && send_observation(instance)
            ? process_receive(process, instance->settings->timeout)
            : NULL;
    if (line == NULL) {
        return plan_break(plan, "%s", process->fault[0] != '\0' ? process->fault : "out of memory");
    }
    return bridge_answer(&instance->bridge, protocol_read_answer(line, &instance->bridge.plan),
                         seen, plan);
}

/* The library stays loaded to the end of the process. */
static const VeerPlanner *load_library(const char *name, Arena *arena, Error *error)
{
    const char *path = strchr(name, '/') != NULL ? name : arena_printf(arena, "./%s", name);
    void *handle = path != NULL ? dlopen(path, RTLD_NOW | RTLD_LOCAL) : NULL;
    const char *cause = handle == NULL ? dlerror() : NULL;
    const VeerPlanner *library = handle != NULL ? dlsym(handle, "veer_planner") : NULL;
    if (handle == NULL) {
        fail(error,
             "--planner %s: cannot load it as a shared library (%s); a program is run as "
             "'exec:COMMAND'",
             name, cause != NULL ? cause : "out of memory");
    } else if (library != NULL &&
               (library->version < 1 || library->version > VEER_PLANNER_VERSION)) {
        fail(error,
             "--planner %s: is for version %d of <veer/planner.h>, and this veer has version %d; "
             "rebuild it",
             name, library->version, VEER_PLANNER_VERSION);
    } else if (library == NULL || library->plan == NULL) {
        fail(error,
             "--planner %s: defines no veer_planner with a plan function; see <veer/planner.h>",
             name);
    } else {
        return library;
    }
    return NULL;
}

bool external_register(const char *name, Arena *arena, Error *error)
{
    if (!name_refers_to_code(name) || role_find(ROLE_PLANNER, name) != NULL) {
        return true;
    }
    bool is_process = text_starts_with(name, EXEC_PREFIX);
    if (is_process && name[strlen(EXEC_PREFIX)] == '\0') {
        return fail(error, "--planner %s: the command is missing, as in 'exec:python3 mine.py'",
                    name);
    }
    ExternalType *external = ARENA_NEW(arena, ExternalType, 1);
    if (external == NULL) {
        return fail_memory(error);
    }
    external->type = (PlannerType){
        .info = {name, "the user's own", FITS_CAR | FITS_TRACKED | OPEN_PARAMS,
                 is_process ? process_params : NULL, sizeof(ExternalSettings), NULL},
        .create = create,
        .plan = is_process ? ask_process : ask_library,
    };
    if (!is_process && (external->library = load_library(name, arena, error)) == NULL) {
        return false;
    }
    return register_own_planner(&external->type.info) ||
           fail(error, "past the limit of %d planners of your own at once", MAX_OWN_PLANNERS);
}
