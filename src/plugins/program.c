#include "plugins/program.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "plugins/process.h"

static const Param shared_params[] = {
    PARAM_REAL(ProgramSettings, timeout, UNIT_S, 5, 0.01, 1e5, CHOSEN,
               "clock time allowed for each answer"),
    PARAM_BOOL(ProgramSettings, send_lanelets, false, CHOSEN, "the mission has the map's lanelets"),
    PARAM_END,
};

static const char start_help[] = "clock time allowed for a process's first answer, if longer";

_Static_assert(offsetof(ProgramSettings, timeout) == 0, "it stands for the whole struct");

const Param exec_params[] = {
    PARAM_GROUP(ProgramSettings, timeout, shared_params),
    PARAM_REAL(ProgramSettings, start_timeout, UNIT_S, NAN, 0.01, 1e5, CHOSEN, start_help),
    PARAM_END,
};

const Param serve_params[] = {
    PARAM_GROUP(ProgramSettings, timeout, shared_params),
    PARAM_REAL(ProgramSettings, start_timeout, UNIT_S, 60, 0.01, 1e5, CHOSEN, start_help),
    PARAM_END,
};

typedef struct ProgramProcess {
    struct ProgramProcess *next; /* while it is idle */
    bool has_answered;
    cJSON *declared; /* the names of its parameters, if it has said them */
    Process process;
} ProgramProcess;

static void discard(ProgramProcess *process)
{
    process_stop(&process->process);
    cJSON_Delete(process->declared);
    free(process);
}

/* All are told first, so that they shut down side by side. */
static void stop_idle(void *self)
{
    Program *program = self;
    for (const ProgramProcess *idle = program->idle; idle != NULL; idle = idle->next) {
        process_end_input(&idle->process);
    }
    while (program->idle != NULL) {
        ProgramProcess *first = program->idle;
        program->idle = first->next;
        discard(first);
    }
}

Program *program_create(const char *command, Role role, bool serves, Arena *arena)
{
    Program *program = ARENA_NEW(arena, Program, 1);
    if (program != NULL) {
        *program = (Program){command, role, serves, .lock = PTHREAD_MUTEX_INITIALIZER};
    }
    return arena_adopt(arena, program, stop_idle);
}

bool program_check(Program *program, Error *error)
{
    pthread_mutex_lock(&program->lock);
    bool accepts = program->refusal[0] == '\0' || fail(error, "%s", program->refusal);
    pthread_mutex_unlock(&program->lock);
    return accepts;
}

/* One that has died or spoken since its last answer is replaced, at the cost of no run. */
static ProgramProcess *take_process(Program *program)
{
    pthread_mutex_lock(&program->lock);
    ProgramProcess *taken = program->idle;
    program->idle = taken != NULL ? taken->next : NULL;
    pthread_mutex_unlock(&program->lock);
    if (taken != NULL && process_is_quiet(&taken->process)) {
        taken->process.logged = 0;
        taken->process.log[0] = '\0';
        return taken;
    }
    if (taken != NULL) {
        discard(taken);
    }
    return calloc(1, sizeof *taken);
}

static void release(void *self)
{
    ProgramRun *run = self;
    Program *program = run->program;
    if (run->process != NULL && program->serves && !run->is_spoilt &&
        run->process->process.pid != 0) {
        pthread_mutex_lock(&program->lock);
        run->process->next = program->idle;
        program->idle = run->process;
        pthread_mutex_unlock(&program->lock);
    } else if (run->process != NULL) {
        discard(run->process);
    }
    fclose(run->message);
    free(run->text);
    arena_free(&run->answer);
}

ProgramRun *program_run_create(Program *program, const ProgramSettings *settings,
                               const OpenSettings *params, Arena *arena)
{
    ProgramRun *run = ARENA_NEW(arena, ProgramRun, 1);
    if (run == NULL) {
        return NULL;
    }
    *run = (ProgramRun){.program = program, .settings = settings, .params = params};
    run->message = open_memstream(&run->text, &run->size);
    return run->message != NULL ? arena_adopt(arena, run, release) : NULL;
}

static bool is_built_in_param(Role role, const char *name)
{
    bool found = false;
    for (const PartInfo *const *part = roles[role].registry; !found && *part != NULL; part++) {
        found = part_has_param(*part, name);
    }
    return found;
}

/* A built-in part's parameter passes: it may be meant for another of those compared, and by the
 * time that a program has spoken, each has been given its keys. */
static bool check_params(ProgramRun *run)
{
    Program *program = run->program;
    const cJSON *declared = run->process->declared;
    for (size_t i = 0; declared != NULL && i < run->params->count; i++) {
        Suggestion suggestion = {.typed = run->params->names[i]};
        bool is_declared = false;
        for (const cJSON *item = declared->child; item != NULL; item = item->next) {
            const char *name = cJSON_IsString(item) ? item->valuestring : "";
            is_declared = is_declared || strcmp(name, suggestion.typed) == 0;
            suggestion_offer(&suggestion, name);
        }
        if (!is_declared && !is_built_in_param(program->role, suggestion.typed)) {
            text_append(run->fault, sizeof run->fault, "%s.%s: unknown key of '%.60s'; %s",
                        roles[program->role].key, suggestion.typed, program->command,
                        declared->child != NULL ? suggestion_advice(&suggestion)
                                                : "it declares none");
            pthread_mutex_lock(&program->lock);
            memcpy(program->refusal, run->fault, sizeof program->refusal);
            pthread_mutex_unlock(&program->lock);
            return false;
        }
    }
    return true;
}

static const char *fail_process(ProgramRun *run, double limit)
{
    const Process *process = &run->process->process;
    bool is_start = !run->process->has_answered;
    if (process->timed_out) {
        text_append(run->fault, sizeof run->fault,
                    "the process did not answer within %g s; flush each line, or raise %s.%s",
                    limit, roles[run->program->role].key,
                    is_start && limit > run->settings->timeout ? "start_timeout" : "timeout");
    } else {
        text_append(run->fault, sizeof run->fault, "%s", process->fault);
    }
    return NULL;
}

static const char *receive(ProgramRun *run, double limit, const cJSON **root)
{
    const char *line = process_receive(&run->process->process, limit);
    arena_free(&run->answer);
    *root = line != NULL ? json_parse(line, "the answer", &run->answer, &(Error){0}) : NULL;
    return line != NULL ? line : fail_process(run, limit);
}

const char *program_ask(ProgramRun *run, const cJSON **root)
{
    bool is_first = run->process == NULL;
    run->process = is_first ? take_process(run->program) : run->process;
    ProgramProcess *own = run->process;
    if (own == NULL || fflush(run->message) != 0 || ferror(run->message)) {
        text_append(run->fault, sizeof run->fault, "out of memory");
        return NULL;
    }
    const ProgramSettings *settings = run->settings;
    double limit =
        greater(settings->timeout, own->has_answered ? 0 : given_or(settings->start_timeout, 0));
    if ((!own->has_answered && !process_start(&own->process, run->program->command)) ||
        !process_send(&own->process, run->text, run->size, limit)) {
        return fail_process(run, limit);
    }
    rewind(run->message);
    const char *line = receive(run, limit, root);
    bool declares = !own->has_answered && cJSON_IsArray(json_member(*root, "declare"));
    if (declares) {
        own->declared = cJSON_Duplicate(json_member(*root, "declare"), true);
    }
    if (line != NULL && is_first && !check_params(run)) {
        run->is_spoilt = true;
        return NULL;
    }
    line = declares ? receive(run, limit, root) : line;
    own->has_answered = true;
    return line;
}

void program_reject(ProgramRun *run, const cJSON *root)
{
    run->is_spoilt = run->is_spoilt || json_member(root, "error") == NULL;
}

const char *program_end(ProgramRun *run)
{
    if (run->process == NULL) {
        return "";
    }
    Process *process = &run->process->process;
    if (run->program->serves && !run->is_spoilt) {
        process_read_errors(process);
    } else {
        process_stop(process);
    }
    return process->log;
}
