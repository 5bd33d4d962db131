#define _GNU_SOURCE /* NOLINT: for pipe2 and F_SETSIG */
#include "plugins/process.h"

#include <errno.h>
#include <fcntl.h>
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
#include "base/text.h"

/* How long a process has to exit by itself, in s. */
static const double exit_wait = 1;

/* Above those that a shell script can name. */
enum {
    PRESENCE_DESCRIPTOR = 60
};

static int spawn(pid_t *pid, const char *command, int channel, int errors, int presence)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, channel, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, channel, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
    posix_spawn_file_actions_adddup2(&actions, presence, PRESENCE_DESCRIPTOR);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const char *const words[] = {"sh", "-c", command, NULL};
    int code = posix_spawn(pid, "/bin/sh", &actions, &attributes, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return code;
}

static void close_if_open(int *descriptor)
{
    if (*descriptor >= 0) {
        close(*descriptor);
    }
    *descriptor = -1;
}

static void close_ends(Process *process)
{
    close_if_open(&process->channel);
    close_if_open(&process->errors);
    close_if_open(&process->presence);
    process->pid = 0;
}

/* Ctrl-C does not reach a group of its own, and a busy process does not see its input end. So the
 * kernel is asked to signal the group when the pipe's writer has gone, however veer has ended. */
static void signal_when_closed(int read_end, pid_t group)
{
    fcntl(read_end, F_SETOWN, -group);
    fcntl(read_end, F_SETSIG, SIGTERM);
    fcntl(read_end, F_SETFL, O_ASYNC);
}

/* A socket stands in for two pipes, because writing to one whose reader has gone raises no signal.
 * Standard error is a pipe, since /dev/stderr cannot be opened on a socket. */
bool process_start(Process *process, const char *command)
{
    int ends[2] = {-1, -1};
    int errors[2] = {-1, -1};
    int presence[2] = {-1, -1};
    bool is_open = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 &&
                   pipe2(errors, O_CLOEXEC) == 0 && fcntl(errors[0], F_SETFL, O_NONBLOCK) == 0 &&
                   pipe2(presence, O_CLOEXEC) == 0;
    int code = is_open ? spawn(&process->pid, command, ends[1], errors[1], presence[0]) : errno;
    if (code == 0) {
        signal_when_closed(presence[0], process->pid);
    }
    close_if_open(&presence[0]);
    close_if_open(&ends[1]);
    close_if_open(&errors[1]);
    process->channel = ends[0];
    process->errors = errors[0];
    process->presence = presence[1];
    process->held = process->consumed = 0;
    process->timed_out = false;
    if (code != 0) {
        close_ends(process);
        snprintf(process->fault, sizeof process->fault,
                 "the process could not be started (error %d)", code);
    }
    return code == 0;
}

static void add_to_log(Process *process, const char *bytes, size_t size)
{
    static const char gap[] = "[earlier output is left out]\n";
    if (process->logged + size > PROCESS_MAX_LOG) {
        const size_t kept = PROCESS_MAX_LOG / 2;
        memmove(process->log + strlen(gap), process->log + process->logged - kept, kept);
        memcpy(process->log, gap, strlen(gap));
        process->logged = strlen(gap) + kept;
    }
    for (size_t i = 0; i < size; i++) {
        process->log[process->logged] = bytes[i];
        process->logged += bytes[i] != '\0';
    }
    process->log[process->logged] = '\0';
}

/* One read takes all that a pipe holds, and a process that writes without end cannot hold us. */
void process_read_errors(Process *process)
{
    char bytes[1 << 16];
    if (process->pid == 0 || process->errors < 0) {
        return;
    }
    ssize_t size = read(process->errors, bytes, sizeof bytes);
    if (size == 0) {
        close_if_open(&process->errors);
    } else if (size > 0) {
        fwrite(bytes, 1, (size_t)size, stderr);
        fflush(stderr);
        add_to_log(process, bytes, (size_t)size);
    }
}

/* Leaves it unreaped, so that its group's id cannot pass to another process before the kill. */
static siginfo_t await_exit(Process *process, double seconds)
{
    siginfo_t info = {0};
    for (double until = clock_seconds() + seconds;
         waitid(P_PID, (id_t)process->pid, &info, WEXITED | WNOHANG | WNOWAIT) == 0 &&
         info.si_pid == 0 && clock_seconds() < until;) {
        process_read_errors(process);
        nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    }
    return info;
}

static void kill_process(Process *process)
{
    kill(-process->pid, SIGKILL);
    waitpid(process->pid, NULL, 0);
    process_read_errors(process);
    close_ends(process);
}

/* The last line is where Python, and most others, name what went wrong. */
static void add_last_words(Process *process)
{
    size_t end = process->logged;
    while (end > 0 && (unsigned char)process->log[end - 1] <= ' ') {
        end--;
    }
    size_t start = end;
    while (start > 0 && (unsigned char)process->log[start - 1] >= ' ') {
        start--;
    }
    if (start < end) {
        text_append(process->fault, sizeof process->fault, "; it last said: %.*s",
                    (int)(end - start), process->log + start);
    }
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
    add_last_words(process);
    return false;
}

static bool await_ready(Process *process, short events, double deadline)
{
    for (double left = 0; (left = deadline - clock_seconds()) > 0;) {
        struct pollfd watched[] = {{process->channel, events, 0}, {process->errors, POLLIN, 0}};
        poll(watched, COUNT_OF(watched), (int)ceil(1000 * left));
        if (watched[1].revents != 0) {
            process_read_errors(process);
        }
        if (watched[0].revents != 0) {
            return true;
        }
    }
    process->timed_out = true;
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
        } else if (!await_ready(process, POLLOUT, deadline)) {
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
        if (!await_ready(process, POLLIN, deadline)) {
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

bool process_is_quiet(Process *process)
{
    const char *rest = process->buffer + process->consumed;
    process->buffer[process->held] = '\0';
    return process->pid != 0 && rest[strspn(rest, " \t\r\n")] == '\0' &&
           poll(&(struct pollfd){process->channel, POLLIN, 0}, 1, 0) <= 0;
}

void process_end_input(const Process *process)
{
    if (process->pid != 0) {
        shutdown(process->channel, SHUT_WR);
    }
}

void process_stop(Process *process)
{
    if (process->pid != 0) {
        process_end_input(process);
        await_exit(process, exit_wait);
        kill_process(process);
    }
}
