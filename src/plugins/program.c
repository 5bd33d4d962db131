#include "plugins/program.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "plugins/declared_keys.h"
#include "plugins/process.h"

/* The default of an exec: program's start_timeout, in timeouts. One who has set a short timeout
 * does not wait long for a start either. */
static const double exec_start_share = 12;

/* After so many, and no answer at all, the fault is the program's and not a scene's. */
enum {
    MAX_SILENT_STARTS = 2
};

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
    Process process;
} ProgramProcess;

static void discard(ProgramProcess *process)
{
    process_stop(&process->process);
    free(process);
}

/* All are told first, so that they shut down side by side. */
static void end(void *self)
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
    cJSON_Delete(program->declared);
    cJSON_Delete(program->allowed);
}

Program *program_create(const char *command, Role role, bool serves, Arena *arena)
{
    Program *program = ARENA_NEW(arena, Program, 1);
    if (program != NULL) {
        *program = (Program){command, role, serves, .lock = PTHREAD_MUTEX_INITIALIZER};
    }
    return arena_adopt(arena, program, end);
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

static bool check_params(ProgramRun *run)
{
    Program *program = run->program;
    if (declared_keys_check(program, run->params, run->fault, sizeof run->fault)) {
        return true;
    }
    pthread_mutex_lock(&program->lock);
    memcpy(program->refusal, run->fault, sizeof run->fault);
    pthread_mutex_unlock(&program->lock);
    return false;
}

/* The caller holds the lock. */
static bool never_answers(const Program *program)
{
    return !program->has_answered && program->silent_starts >= MAX_SILENT_STARTS;
}

/* A sweep goes on past an exec: program that never answers, but no longer waits for it to start. */
static double start_limit(const ProgramRun *run)
{
    const ProgramSettings *settings = run->settings;
    pthread_mutex_lock(&run->program->lock);
    double share = never_answers(run->program) ? 1 : exec_start_share;
    pthread_mutex_unlock(&run->program->lock);
    return greater(settings->timeout, given_or(settings->start_timeout, share * settings->timeout));
}

static void note_start(Program *program, bool has_answered, const char *fault)
{
    pthread_mutex_lock(&program->lock);
    program->has_answered = program->has_answered || has_answered;
    program->silent_starts += !has_answered;
    if (program->serves && never_answers(program) && program->refusal[0] == '\0') {
        text_append(program->refusal, sizeof program->refusal,
                    "'%.60s' was started %d times and has never answered: %s", program->command,
                    MAX_SILENT_STARTS, fault);
    }
    pthread_mutex_unlock(&program->lock);
}

static const char *fail_process(ProgramRun *run, double limit)
{
    const Process *process = &run->process->process;
    if (!process->timed_out) {
        text_append(run->fault, sizeof run->fault, "%s", process->fault);
        return NULL;
    }
    const bool is_start = limit > run->settings->timeout;
    text_append(run->fault, sizeof run->fault, "the process did not answer within %g s",
                run->settings->timeout);
    if (is_start) {
        text_append(run->fault, sizeof run->fault, ", nor in the %g s for its start", limit);
    }
    text_append(run->fault, sizeof run->fault, "; flush each line, or raise %s.%s",
                roles[run->program->role].key, is_start ? "start_timeout" : "timeout");
    if (!run->process->has_answered) {
        note_start(run->program, false, run->fault);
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
    const double limit = own->has_answered ? run->settings->timeout : start_limit(run);
    if ((!own->has_answered && !process_start(&own->process, run->program->command)) ||
        !process_send(&own->process, run->text, run->size, limit)) {
        return fail_process(run, limit);
    }
    rewind(run->message);
    const char *line = receive(run, limit, root);
    bool declares = !own->has_answered && cJSON_IsArray(json_member(*root, "declare"));
    if (declares) {
        declared_keys_note(run->program, json_member(*root, "declare"));
    }
    if (line != NULL && is_first && !check_params(run)) {
        run->is_spoilt = true;
        return NULL;
    }
    line = declares ? receive(run, limit, root) : line;
    if (line != NULL && !own->has_answered) {
        note_start(run->program, true, "");
    }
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
