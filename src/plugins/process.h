/* A child process that is sent lines and answers with lines, within a time limit. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

enum {
    PROCESS_MAX_LINE = 1 << 20,
    PROCESS_MAX_LOG = 1 << 20
};

/* Start it as {0}. */
typedef struct {
    pid_t pid; /* 0 unless it runs */
    int channel;
    int presence;    /* a pipe whose closing ends it, if veer itself ends first */
    int errors;      /* its standard error; -1 once that has ended */
    char fault[200]; /* what went wrong, after a call has failed */
    bool timed_out;  /* the fault is then for the caller to word */

    size_t logged;
    char log[PROCESS_MAX_LOG + 1]; /* its standard error; past the limit, the later part */

    size_t held, consumed;
    char buffer[PROCESS_MAX_LINE + 1];
} Process;

/* Runs `command` through /bin/sh, in a process group of its own. Its standard error is passed on
 * to ours, and logged. The group gets SIGTERM if veer ends without stopping it. */
bool process_start(Process *process, const char *command);

/* Sends `size` bytes. `timeout` is in s. */
bool process_send(Process *process, const char *bytes, size_t size, double timeout);

/* The next line that is not blank, valid until the next call. NULL on failure. */
char *process_receive(Process *process, double timeout);

/* Logs what it has written to standard error by now. */
void process_read_errors(Process *process);

/* Whether it runs, and has written nothing that is yet to be received. */
bool process_is_quiet(Process *process);

void process_end_input(const Process *process);

/* Ends its input, gives it a moment to finish, and then kills its group. */
void process_stop(Process *process);
