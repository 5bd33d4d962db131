#include "plugins/crash.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"
#include "base/number.h"
#include "base/scalar.h"

enum {
    SIGNAL_STACK_BYTES = 1 << 16
};

static const struct {
    int number;
    const char *name;
} signals[] = {{SIGSEGV, "SIGSEGV"}, {SIGBUS, "SIGBUS"},   {SIGFPE, "SIGFPE"},
               {SIGILL, "SIGILL"},   {SIGABRT, "SIGABRT"}, {SIGTRAP, "SIGTRAP"}};

static bool is_watching;
static struct sigaction earlier[COUNT_OF(signals)];

static _Thread_local struct {
    const char *volatile library; /* NULL outside a call */
    const char *function;
    double time;
    char run[256];
} current;

/* Nothing here may allocate or take a lock. */
static void report(const char *what, const char *signal)
{
    char time[NUMBER_TEXT_MAX];
    time[number_fixed(current.time, time)] = '\0';
    const char *const pieces[] = {"veer: ",   current.library,  what,   signal,
                                  " in its ", current.function, " at ", time,
                                  " s",       current.run,      "\n"};
    char line[1024];
    size_t length = 0;
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        for (const char *at = pieces[i]; *at != '\0' && length < sizeof line; at++) {
            line[length++] = *at;
        }
    }
    (void)!write(STDERR_FILENO, line, length);
}

/* The signal then takes its course, so that a debugger or a core file shows the crash itself. */
static void on_signal(int number)
{
    size_t i = 0;
    while (i + 1 < COUNT_OF(signals) && signals[i].number != number) {
        i++;
    }
    if (current.library != NULL) {
        report(" crashed with ", signals[i].name);
    }
    sigaction(number, &earlier[i], NULL);
    raise(number);
}

/* Its own status could pass for success, with the work half done. */
static void on_exit_call(void)
{
    if (current.library != NULL) {
        report(" called exit", "");
        fflush(stdout);
        _exit(STATUS_SYSTEM);
    }
}

void crash_watch(void)
{
    if (is_watching) {
        return;
    }
    atexit(on_exit_call);
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_ONSTACK};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        sigaction(signals[i].number, &action, &earlier[i]);
    }
    is_watching = true;
}

void crash_note_run(const char *scenario, uint64_t row)
{
    if (is_watching && row == CRASH_NO_ROW) {
        snprintf(current.run, sizeof current.run, " of %.160s", scenario);
    } else if (is_watching) {
        snprintf(current.run, sizeof current.run, " of %.160s, in row %" PRIu64, scenario, row);
    }
}

static void restore_stack(void *stack)
{
    sigaltstack(stack, NULL);
}

bool crash_reserve_stack(Arena *arena)
{
    if (!is_watching) {
        return true;
    }
    const stack_t own = {.ss_sp = arena_alloc(arena, SIGNAL_STACK_BYTES, 1),
                         .ss_size = SIGNAL_STACK_BYTES};
    stack_t *before = ARENA_NEW(arena, stack_t, 1);
    return own.ss_sp != NULL && before != NULL &&
           (sigaltstack(&own, before) != 0 || arena_adopt(arena, before, restore_stack) != NULL);
}

void crash_enter(const char *library, const char *function, double time)
{
    current.function = function;
    current.time = time;
    current.library = library;
}

void crash_leave(void)
{
    current.library = NULL;
}
