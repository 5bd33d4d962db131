#include "plugins/process.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/scalar.h"

extern char **environ;

/* How long a process has to exit by itself, in s. */
static const double exit_wait = 1;

/* A socket stands in for two pipes, because writing to one whose reader has gone raises no signal.
 */
bool process_start(Process *process, const char *command)
{
    int ends[2];
    int code = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 ? 0 : errno;
    if (code == 0) {
        posix_spawn_file_actions_t actions;
        posix_spawnattr_t attributes;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
        posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
        posix_spawnattr_init(&attributes);
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
        const char *const words[] = {"sh", "-c", command, NULL};
        code = posix_spawn(&process->pid, "/bin/sh", &actions, &attributes, (char *const *)words,
                           environ);
        posix_spawn_file_actions_destroy(&actions);
        posix_spawnattr_destroy(&attributes);
        close(ends[1]);
        process->channel = ends[0];
        if (code != 0) {
            close(ends[0]);
        }
    }
    if (code != 0) {
        process->pid = 0;
        snprintf(process->fault, sizeof process->fault,
                 "the process could not be started (error %d)", code);
    }
    return code == 0;
}

/* Leaves it unreaped, so that its group's id cannot pass to another process before the kill. */
static siginfo_t await_exit(const Process *process, double seconds)
{
    siginfo_t info = {0};
    for (double until = clock_seconds() + seconds;
         waitid(P_PID, (id_t)process->pid, &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
         info.si_pid == 0 && clock_seconds() < until;) {
        nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    }
    return info;
}

static void kill_process(Process *process)
{
    kill(-process->pid, SIGKILL);
    waitpid(process->pid, NULL, 0);
    close(process->channel);
    process->pid = 0;
}

static bool fail_exited(Process *process)
{
    siginfo_t info = await_exit(process, exit_wait);
    bool exited = info.si_code == CLD_EXITED;
    /* The shell reports a command's signal as 128 plus its number. */
    int signal = !exited                                        ? info.si_status
                 : info.si_status > 128 && info.si_status < 160 ? info.si_status - 128
                                                                : 0;
    if (info.si_pid == 0) {
        snprintf(process->fault, sizeof process->fault, "the process closed its output");
    } else if (signal != 0) {
        snprintf(process->fault, sizeof process->fault, "the process was killed by signal %d",
                 signal);
    } else {
        snprintf(process->fault, sizeof process->fault, "the process exited with status %d%s",
                 info.si_status, info.si_status == 127 ? " (command not found)" : "");
    }
    kill_process(process);
    return false;
}

static bool await_ready(Process *process, short events, double timeout, double deadline)
{
    for (double left = timeout; left > 0;) {
        left = deadline - clock_seconds();
        if (left > 0 &&
            poll(&(struct pollfd){process->channel, events, 0}, 1, (int)ceil(1000 * left)) > 0) {
            return true;
        }
    }
    snprintf(process->fault, sizeof process->fault,
             "the process did not answer within %g s; flush each line, or raise planner.timeout",
             timeout);
    kill_process(process);
    return false;
}

bool process_send(Process *process, const char *bytes, size_t size, double timeout)
{
    for (double deadline = clock_seconds() + timeout; size > 0;) {
        ssize_t sent = send(process->channel, bytes, size, MSG_NOSIGNAL | MSG_DONTWAIT);
        if (sent >= 0) {
            bytes += sent;
            size -= (size_t)sent;
        } else if (errno != EAGAIN && errno != EINTR) {
            return true; /* it has gone; what it said last, or how it ended, tells why */
        } else if (!await_ready(process, POLLOUT, timeout, deadline)) {
            return false;
        }
    }
    return true;
}

static char *next_line(Process *process)
{
    for (;;) {
        char *start = process->buffer + process->consumed;
        char *end = memchr(start, '\n', process->held - process->consumed);
        if (end == NULL) {
            process->held -= process->consumed;
            process->consumed = 0;
            memmove(process->buffer, start, process->held);
            return NULL;
        }
        *end = '\0';
        process->consumed = (size_t)(end + 1 - process->buffer);
        if (start + strspn(start, " \t\r") != end) {
            return start;
        }
    }
}

char *process_receive(Process *process, double timeout)
{
    char *line = NULL;
    for (double deadline = clock_seconds() + timeout; (line = next_line(process)) == NULL;) {
        if (process->held == PROCESS_MAX_LINE) {
            snprintf(process->fault, sizeof process->fault,
                     "the process wrote a line past the limit of 1 MB");
            kill_process(process);
            return NULL;
        }
        if (!await_ready(process, POLLIN, timeout, deadline)) {
            return NULL;
        }
        ssize_t size = recv(process->channel, process->buffer + process->held,
                            PROCESS_MAX_LINE - process->held, 0);
        if (size <= 0 && !fail_exited(process)) {
            return NULL;
        }
        process->held += (size_t)size;
    }
    return line;
}

void process_stop(Process *process)
{
    if (process->pid != 0) {
        shutdown(process->channel, SHUT_WR);
        await_exit(process, exit_wait);
        kill_process(process);
    }
}
