/* The closed loop. A run is a pure function of its Setup: it allocates only before its first step,
 * and whatever is to be written leaves through a Watcher. */
#pragma once

#include "sim/judge.h"
#include "sim/metrics.h"

typedef struct {
    Outcome outcome;
    double metrics[METRIC_COUNT]; /* NAN where one does not apply */
    char reason[320];             /* what was hit, and why the first plan or command failed */
} RunResult;

typedef struct Watcher {
    /* Optional: every step from t = 0, and the instant at which the run ends. */
    void (*moment)(struct Watcher *self, const Snapshot *now);

    /* Optional: after each call of the planner. `fresh` is the new plan, or else NULL. */
    void (*planned)(struct Watcher *self, const void *planner, const Observation *seen,
                    const Trajectory *fresh);

    /* Optional: before each of Setup.other_problems. Without it, those are not watched. */
    void (*next_problem)(struct Watcher *self, const Setup *setup);

    /* Optional: at the end, what each of the user's programs wrote to standard error. */
    void (*program_said)(struct Watcher *self, const char *text);
} Watcher;

typedef enum {
    PHASE_PLANNER,
    PHASE_TRACKER,
    PHASE_MODEL,
    PHASE_WORLD,
    PHASE_JUDGE,
    PHASE_COUNT,
} Phase;

/* Start it as {0}, but for `every_phase`. */
typedef struct {
    bool every_phase; /* else only the planner is timed, which costs less */
    double seconds[PHASE_COUNT];
    double median_plan, longest_plan; /* s, without a program's start-up */
    double total;
    size_t plans, steps;
} Timing;

/* A clock reading as timing.csv has it: to the nanosecond. */
static inline double microseconds(double seconds)
{
    return round(1e9 * seconds) / 1e3;
}

/* `watcher` and `timing` may be NULL. False only when out of memory. */
bool simulate(const Setup *setup, Watcher *watcher, Timing *timing, RunResult *result);

/* One problem's run, taken one call of the planner at a time. It lives in its arena. */
typedef struct Simulation Simulation;

/* Stops before the planner's first call. NULL when out of memory. */
Simulation *simulation_start(const Setup *setup, Watcher *watcher, Timing *timing, Arena *arena);

/* Calls the planner, and drives until its next call is due. False once the run has ended. */
bool simulation_step(Simulation *run);

/* What the planner's next call will be given. After the end, the view of the last instant. */
const Observation *simulation_observation(Simulation *run);

void *simulation_planner(const Simulation *run); /* what its `create` returned */

/* Only once the run has ended, and only once. */
void simulation_finish(Simulation *run, RunResult *result);

/* The result of a run that could not take place. */
RunResult result_of_error(const char *reason);
