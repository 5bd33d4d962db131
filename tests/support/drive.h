/* Closed-loop runs for tests. */
#pragma once

#include "sim/loop.h"

typedef struct {
    RunResult result;
    const Snapshot *moments; /* valid until the next drive; `traffic` is NULL */
    size_t count;
} Drive;

/* `scenario` is a built-in's name, or JSON in which ' stands for ". `config` is one too, or NULL.
 * `sets` is NULL or KEY=VALUE words between spaces, as "planner=pfbm ego.speed=10 seed=3". */
bool prepare(const char *scenario, const char *config, const char *sets, Arena *arena, Setup *setup,
             Error *error);

/* Prepares and runs. Bad input fails the test. */
Drive drive(const char *scenario, const char *config, const char *sets);

/* The faults that `prepare` finds; "" if there are none. Valid until the next call. */
const char *faults_of(const char *scenario, const char *config, const char *sets);

/* printf into one of a few rotating buffers, for building scenes. */
const char *text(const char *format, ...) PRINTF_LIKE(1);
