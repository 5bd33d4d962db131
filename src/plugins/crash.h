/* Says whose fault it was, and in which run, when a user's library crashes the process. */
#pragma once

#include <stdint.h>

#include "base/arena.h"

/* Installs the signal handlers, before any thread is started. Without it the rest does no harm. */
void crash_watch(void);

#define CRASH_NO_ROW UINT64_MAX

/* Names this thread's next run. `scenario` is copied. */
void crash_note_run(const char *scenario, uint64_t row);

/* Lets this thread report a stack overflow until the arena is freed. False when out of memory. */
bool crash_reserve_stack(Arena *arena);

/* To go round each call into a library. `time` is the run's. */
void crash_enter(const char *library, const char *function, double time);
void crash_leave(void);
