/* A sweep of short runs with a user's Python planner: started for each run, and served. */
#include "bench.h"
#include "child.h"

enum {
    REPEATS = 3
};

static double sweep_seconds(const char *planner)
{
    return child_run((const char *const[]){child_veer(), "sweep", "single-obstacle", "--planner",
                                           planner, "--set", "duration=1", "--sample",
                                           "ego.speed=10:20", "--samples", "1000", "--jobs", "1",
                                           "--require", "outcome==timeout", NULL})
        .wall_seconds;
}

void bench_serve(Table *report)
{
    double started[REPEATS];
    double served[REPEATS];
    double gains[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        started[i] = sweep_seconds("exec:python3 examples/planner.py");
        served[i] = sweep_seconds("serve:python3 examples/planner.py");
        gains[i] = started[i] / served[i];
    }
    bench_line(report, "1,000 runs of 1 s by exec:", spread_of(started, REPEATS), "s");
    bench_line(report, "the same by serve:", spread_of(served, REPEATS), "s");
    bench_target(report, "serve: against exec:", spread_of(gains, REPEATS), "times", AT_LEAST, 5);
}
