#include "base/text.h"
#include "sim/commonroad_check.h"
#include "sim/loop.h"

static bool simulate_problem(const Setup *setup, Watcher *watcher, Timing *timing,
                             RunResult *result)
{
    Arena arena = {0};
    Simulation *run = simulation_start(setup, watcher, timing, &arena);
    bool started = run != NULL;
    if (started) {
        while (simulation_step(run)) {
        }
        simulation_finish(run, result);
    }
    arena_free(&arena);
    return started;
}

bool simulate(const Setup *setup, Watcher *watcher, Timing *timing, RunResult *result)
{
    bool ran = simulate_problem(setup, watcher, timing, result);
    watcher = watcher != NULL && watcher->next_problem != NULL ? watcher : NULL;
    for (size_t i = 0; ran && i < setup->other_problem_count; i++) {
        const Setup *other = &setup->other_problems[i];
        if (watcher != NULL) {
            watcher->next_problem(watcher, other);
        }
        RunResult own;
        ran = simulate_problem(other, watcher, timing, &own);
        if (ran && solution_check_join(result->metrics, own.metrics[METRIC_COMMONROAD_FAULT])) {
            text_append(result->reason, sizeof result->reason,
                        "%sthe fault is in problem %.40s%s%s",
                        result->reason[0] != '\0' ? "; " : "", other->scenario.commonroad.problem,
                        own.reason[0] != '\0' ? ": " : "", own.reason);
        }
    }
    return ran;
}

RunResult result_of_error(const char *reason)
{
    RunResult result = {.outcome = OUTCOME_ERROR};
    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        result.metrics[metric] = metric == METRIC_SUCCESS || metric == METRIC_SCORE ? 0 : NAN;
    }
    text_append(result.reason, sizeof result.reason, "%s", reason);
    return result;
}
