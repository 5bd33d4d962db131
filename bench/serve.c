/* A sweep of short runs with a user's Python planner: started for each run, and served. */
#include "bench.h"
#include "child.h"

static double sweep_seconds(const char *planner)
{
    return child_run((const char *const[]){child_veer(), "sweep", "single-obstacle", "--planner",
                                           planner, "--set", "duration=1", "--sample",
                                           "ego.speed=10:20", "--samples", "1000", "--jobs", "1",
                                           "--require", "outcome==timeout", NULL})
        .wall_seconds;
}

/* Once each, as starting Python 1,000 times takes long enough to even out. A version manager's
 * wrapper script, which PATH may lead to, would inflate the gain. */
void bench_serve(Table *report)
{
    double started = sweep_seconds("exec:/usr/bin/python3 examples/planner.py");
    double served = sweep_seconds("serve:/usr/bin/python3 examples/planner.py");
    bench_line(report, "1,000 runs of 1 s by exec:", (Spread){started, NAN, NAN}, "s");
    bench_line(report, "the same by serve:", (Spread){served, NAN, NAN}, "s");
    bench_target(report, "serve: against exec:", (Spread){started / served, NAN, NAN}, "times",
                 AT_LEAST, 5);
}
