/* A user's program over one run: it is started or taken from those that are idle, asked line by
 * line, and then stopped or left idle for the next run. */
#pragma once

#include <pthread.h>
#include <stdio.h>

#include "io/json.h"
#include "sim/config.h"

typedef struct {
    double timeout, start_timeout;
    bool send_lanelets;
} ProgramSettings;

/* They differ only in the default of start_timeout. */
extern const Param exec_params[], serve_params[];

/* A command, and the processes of it that are idle. Threads share it. There are never more
 * processes than there have been runs at once. */
typedef struct {
    const char *command;
    Role role;
    bool serves; /* a process lasts for many runs */

    pthread_mutex_t lock;
    struct ProgramProcess *idle;
    cJSON *declared, *allowed; /* lists of parameters (plugins/declared_keys.h); NULL for none */
    bool has_answered;         /* any of its processes */
    size_t silent_starts;      /* processes that ran out of time before their first answer */
    char refusal[300];         /* why the command should stop; else empty */
} Program;

/* Its idle processes are stopped when the arena is freed. NULL when out of memory. */
Program *program_create(const char *command, Role role, bool serves, Arena *arena);

/* Adds a fault if the program has refused a parameter, or serves and never answers. */
bool program_check(Program *program, Error *error);

typedef struct {
    FILE *message; /* the caller writes here what program_ask is to send */
    char fault[200];

    Program *program;
    const ProgramSettings *settings;
    const OpenSettings *params;
    struct ProgramProcess *process; /* NULL until the first question */
    char *text;                     /* of `message` */
    size_t size;
    bool is_spoilt; /* its answers may be out of step with the questions */
    Arena answer;
} ProgramRun;

/* Starts no process yet. It is ended when the arena is freed. NULL when out of memory. */
ProgramRun *program_run_create(Program *program, const ProgramSettings *settings,
                               const OpenSettings *params, Arena *arena);

/* Sends the message, and returns the answer with its tree, which is NULL unless it is JSON. Both
 * are valid until the next call. NULL on failure, with `fault` set. */
const char *program_ask(ProgramRun *run, const cJSON **root);

/* Takes note of an answer that ends the run in error. Unless the program said so itself, its
 * process serves no further run. */
void program_reject(ProgramRun *run, const cJSON *root);

/* After the last question. Returns what the program wrote to standard error during the run. */
const char *program_end(ProgramRun *run);
