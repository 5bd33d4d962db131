/* How a sweep scales with threads, and its time and memory with the number of runs. */
#include "bench.h"
#include "child.h"

enum {
    REPEATS = 3
};

typedef struct {
    const char *words[16];
} Line;

static Line sweep_line(const char *jobs, const char *samples, const char *tracker)
{
    return (Line){{child_veer(), "sweep", "single-obstacle", "--planner", "hpfsm", "--tracker",
                   tracker, "--sample", "ego.speed=10:20", "--samples", samples, "--jobs", jobs}};
}

static ChildUsage sweep(const char *jobs, const char *samples, const char *tracker)
{
    return child_run(sweep_line(jobs, samples, tracker).words);
}

static void bench_runs(Table *report)
{
    double ratios[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        ratios[i] = sweep("1", "1000", "ideal").cpu_seconds;
        ratios[i] /= sweep("1", "100", "ideal").cpu_seconds;
    }
    bench_target(report, "ten times the runs", spread_of(ratios, REPEATS), "times", AT_MOST, 12);
}

void bench_sweeps(Table *report)
{
    bench_runs(report);
    double gains[REPEATS];
    double rates[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        double two = sweep("2", "2000", "ltv-mpc").wall_seconds;
        gains[i] = sweep("1", "2000", "ltv-mpc").wall_seconds / two;
        rates[i] = 2000 / two;
    }
    bench_target(report, "two threads against one", spread_of(gains, REPEATS), "times", AT_LEAST,
                 1.8);
    bench_line(report, "hpfsm and ltv-mpc on two threads", spread_of(rates, REPEATS), "runs/s");

    double small = child_peak_memory(sweep_line("2", "10000", "ideal").words);
    double large = child_peak_memory(sweep_line("2", "100000", "ideal").words);
    bench_line(report, "peak memory at 10,000 runs", (Spread){small, NAN, NAN}, "MB");
    bench_line(report, "peak memory at 100,000 runs", (Spread){large, NAN, NAN}, "MB");
    bench_target(report, "peak memory at 100,000 runs over that at 10,000",
                 (Spread){large / small, NAN, NAN}, "times", AT_MOST, 1.1);
}
