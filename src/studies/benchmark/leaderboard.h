/* From a benchmark's rows to the standings of its stacks, on each suite and on all together. */
#pragma once

#include "numeric/statistics.h"
#include "studies/benchmark/benchmark.h"
#include "sweep/engine.h"

#define LEADERBOARD_FILE "leaderboard.csv"
#define SCENES_FILE "scenes.csv"

/* What counts of one run. Its numbers are as results.csv has them, so a merge finds the same. */
typedef struct {
    bool is_there;
    bool at_fault;
    Outcome outcome;
    double score, impact_speed;
    double plans, plan_seconds, longest_plan;
} BenchmarkRun;

typedef struct {
    RowConsumer consumer;
    const Sweep *sweep;
    BenchmarkRecord record;
    BenchmarkRun *runs; /* by the sweep's numbers */
} BenchmarkResults;

/* The rows then go to `consumer`. */
bool benchmark_results_init(BenchmarkResults *results, const Sweep *sweep, Arena *arena,
                            Error *error);

static inline const BenchmarkRun *benchmark_run(const BenchmarkResults *results, size_t scene,
                                                size_t stack)
{
    return &results->runs[scene * results->sweep->stack_count + stack];
}

/* How many stacks succeed on a scene. A suite's reference is none, as its conditions may differ. */
size_t benchmark_solvers(const BenchmarkResults *results, size_t scene);

typedef struct {
    size_t runs, successes, collisions, at_fault;
    size_t avoidable;                /* collisions where the reference driver has none */
    double impact_sum, worst_impact; /* m/s */
} RunTally;

typedef struct {
    size_t stack;
    uint64_t
        suites;  /* a bit for each that it covers; only stacks with the same are ranked together */
    size_t rank; /* from 1 */
    MeanEstimate score;
    MeanEstimate lead;       /* over the next in rank, on the same scenes; NAN for the last */
    MeanEstimate difference; /* from the baseline, on the suites of both; NAN without one */
    bool has_reference;
    RunTally scored, apart;
    double plans, plan_seconds, longest_plan;
} Standing;

/* Points that print as 0.0. Rounding alone can put one stack ahead by a hair on every scene. */
#define NEGLIGIBLE_SCORE 0.05

static inline bool standing_is_separated(const Standing *standing)
{
    return standing->lead.interval.low >= NEGLIGIBLE_SCORE;
}

typedef struct {
    const RecordedSuite *suite; /* NULL for all together */
    Standing *standings;        /* in order of rank, those that cover more suites first */
    size_t count;
} Ranking;

typedef struct {
    const BenchmarkResults *results;
    Ranking *rankings; /* one a suite, and last that of all */
    size_t count;
} Leaderboard;

bool leaderboard_make(const BenchmarkResults *results, Arena *arena, Leaderboard *board,
                      Error *error);
