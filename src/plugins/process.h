/* A child process that is sent lines and answers with lines, within a time limit. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

enum {
    PROCESS_MAX_LINE = 1 << 20
};

/* Start it as {0}. */
typedef struct {
    pid_t pid; /* 0 unless it runs */
    int channel;
    char fault[160]; /* what went wrong, after a call has failed */

    size_t held, consumed;
    char buffer[PROCESS_MAX_LINE + 1];
} Process;

/* Runs `command` through /bin/sh, in a process group of its own. Its standard error is ours. */
bool process_start(Process *process, const char *command);

/* Sends `size` bytes. `timeout` is in s. */
bool process_send(Process *process, const char *bytes, size_t size, double timeout);

/* The next line that is not blank, valid until the next call. NULL on failure. */
char *process_receive(Process *process, double timeout);

/* Ends its input, gives it a moment to finish, and then kills its group. */
void process_stop(Process *process);
