#include "studies/benchmark/leaderboard.h"

#include <stdlib.h>
#include <string.h>

static const MeanEstimate no_estimate = {0, NAN, {NAN, NAN}};

static bool take_row(RowConsumer *consumer, const SweepRow *row, Error *error)
{
    (void)error;
    const double *metrics = row->result.metrics;
    ((BenchmarkResults *)consumer)->runs[row->run] = (BenchmarkRun){
        .is_there = !row->is_left_out,
        .at_fault = metrics[METRIC_AT_FAULT] == 1,
        .outcome = row->result.outcome,
        .score = number_as_written(given_or(metrics[METRIC_SCORE], 0)),
        .impact_speed = number_as_written(given_or(metrics[METRIC_IMPACT_SPEED], 0)),
        .plans = (double)row->timing.plans,
        .plan_seconds = given_or(row->timing.seconds[PHASE_PLANNER], 0),
        .longest_plan = given_or(row->timing.longest_plan, 0),
    };
    return true;
}

bool benchmark_results_init(BenchmarkResults *results, const Sweep *sweep, Arena *arena,
                            Error *error)
{
    *results = (BenchmarkResults){.consumer = {take_row}, .sweep = sweep};
    if (!benchmark_record_read(sweep, arena, &results->record, error)) {
        return false;
    }
    results->runs = ARENA_NEW(arena, BenchmarkRun, sweep_runs(sweep));
    return results->runs != NULL || fail_memory(error);
}

size_t benchmark_solvers(const BenchmarkResults *results, size_t scene)
{
    size_t count = 0;
    for (size_t stack = 0; stack < results->sweep->stack_count; stack++) {
        const BenchmarkRun *run = benchmark_run(results, scene, stack);
        count += run->is_there && !results->sweep->stacks[stack].is_reference &&
                 run->outcome == OUTCOME_SUCCESS;
    }
    return count;
}

typedef struct {
    const BenchmarkResults *results;
    bool *is_scored; /* per scene of the sweep */
} Scoring;

/* A stack's scores on a suite, less those of another if that is one of the sweep's. */
typedef struct {
    const Scoring *scoring;
    size_t first_scene, stack, other;
} ScoreSeries;

static double score_at(void *context, uint64_t index)
{
    const ScoreSeries *series = context;
    const BenchmarkResults *results = series->scoring->results;
    size_t scene = series->first_scene + index;
    if (!series->scoring->is_scored[scene]) {
        return NAN;
    }
    double other = series->other < results->sweep->stack_count
                       ? benchmark_run(results, scene, series->other)->score
                       : 0;
    return benchmark_run(results, scene, series->stack)->score - other;
}

/* The mean of the suites' means. They are independent, so the two arms of their intervals each add
 * in squares (Zou and Donner 2008). */
static MeanEstimate estimate(const Scoring *scoring, uint64_t suites, size_t stack, size_t other)
{
    const BenchmarkRecord *record = &scoring->results->record;
    MeanEstimate sum = {0};
    double count = 0;
    for (size_t i = 0; i < record->count; i++) {
        ScoreSeries scores = {scoring, record->suites[i].first_scene, stack, other};
        size_t length = suites >> i & 1 ? record->suites[i].suite.scenes.count : 0;
        MeanEstimate one = series_bootstrap((Series){score_at, &scores, length});
        if (one.count > 0) {
            sum.count += one.count;
            sum.mean += one.mean;
            sum.interval.low += square(one.mean - one.interval.low);
            sum.interval.high += square(one.interval.high - one.mean);
            count++;
        }
    }
    if (count == 0) {
        return no_estimate;
    }
    Interval arms = {(sum.mean - sqrt(sum.interval.low)) / count,
                     (sum.mean + sqrt(sum.interval.high)) / count};
    double least = other < scoring->results->sweep->stack_count ? -100 : 0;
    return (MeanEstimate){sum.count, sum.mean / count,
                          isnan(arms.low)
                              ? no_estimate.interval
                              : (Interval){greater(arms.low, least), lesser(arms.high, 100)}};
}

static uint64_t suites_of(const BenchmarkResults *results, size_t stack)
{
    uint64_t suites = 0;
    for (size_t i = 0; stack < results->sweep->stack_count && i < results->record.count; i++) {
        suites |=
            (uint64_t)benchmark_run(results, results->record.suites[i].first_scene, stack)->is_there
            << i;
    }
    return suites;
}

static void tally(RunTally *counts, const BenchmarkRun *run, const BenchmarkRun *reference)
{
    counts->runs++;
    counts->successes += run->outcome == OUTCOME_SUCCESS;
    if (run->outcome == OUTCOME_COLLISION) {
        counts->collisions++;
        counts->at_fault += run->at_fault;
        counts->avoidable += reference != NULL && reference->outcome != OUTCOME_COLLISION &&
                             reference->outcome != OUTCOME_ERROR;
        counts->impact_sum += run->impact_speed;
        counts->worst_impact = greater(counts->worst_impact, run->impact_speed);
    }
}

static void add_suite(const Scoring *scoring, const RecordedSuite *entry, Standing *standing)
{
    const BenchmarkResults *results = scoring->results;
    const Sweep *sweep = results->sweep;
    size_t reference = sweep->stack_count;
    for (size_t i = 0; entry->reference != NULL && i < sweep->stack_count; i++) {
        if (sweep->stacks[i].is_reference && strcmp(sweep->stacks[i].name, entry->reference) == 0) {
            reference = i;
            standing->has_reference = true;
        }
    }
    for (size_t i = 0; i < entry->suite.scenes.count; i++) {
        size_t scene = entry->first_scene + i;
        const BenchmarkRun *run = benchmark_run(results, scene, standing->stack);
        tally(scoring->is_scored[scene] ? &standing->scored : &standing->apart, run,
              reference < sweep->stack_count ? benchmark_run(results, scene, reference) : NULL);
        standing->plans += run->plans;
        standing->plan_seconds += run->plan_seconds;
        standing->longest_plan = greater(standing->longest_plan, run->longest_plan);
    }
}

static Standing standing_of(const Scoring *scoring, uint64_t suites, size_t stack)
{
    const BenchmarkResults *results = scoring->results;
    size_t baseline = results->sweep->baseline;
    uint64_t shared = stack != baseline ? suites & suites_of(results, baseline) : 0;
    Standing standing = {.stack = stack,
                         .suites = suites,
                         .lead = no_estimate,
                         .score = estimate(scoring, suites, stack, SIZE_MAX),
                         .difference = estimate(scoring, shared, stack, baseline)};
    for (size_t i = 0; i < results->record.count; i++) {
        if (suites >> i & 1) {
            add_suite(scoring, &results->record.suites[i], &standing);
        }
    }
    return standing;
}

static int by_rank(const void *one, const void *other)
{
    const Standing *a = one;
    const Standing *b = other;
    int wider = __builtin_popcountll(b->suites) - __builtin_popcountll(a->suites);
    if (a->suites != b->suites) {
        return wider != 0 ? wider : a->suites < b->suites ? -1 : 1;
    }
    int better = (a->score.mean < b->score.mean) - (a->score.mean > b->score.mean);
    return better != 0 ? better : (a->stack > b->stack) - (a->stack < b->stack);
}

static void rank(const Scoring *scoring, uint64_t suites, Ranking *ranking)
{
    const Sweep *sweep = scoring->results->sweep;
    for (size_t stack = 0; stack < sweep->stack_count; stack++) {
        uint64_t covered = suites & suites_of(scoring->results, stack);
        if (covered != 0 && !sweep->stacks[stack].is_reference) {
            ranking->standings[ranking->count++] = standing_of(scoring, covered, stack);
        }
    }
    qsort(ranking->standings, ranking->count, sizeof(Standing), by_rank);
    for (size_t i = 0, place = 1; i < ranking->count; i++, place++) {
        Standing *standing = &ranking->standings[i];
        Standing *above = i > 0 && standing[-1].suites == standing->suites ? standing - 1 : NULL;
        place = above != NULL ? place : 1;
        standing->rank =
            above != NULL && !(above->score.mean > standing->score.mean) ? above->rank : place;
        if (above != NULL) {
            above->lead = estimate(scoring, above->suites, above->stack, standing->stack);
        }
    }
}

bool leaderboard_make(const BenchmarkResults *results, Arena *arena, Leaderboard *board,
                      Error *error)
{
    const BenchmarkRecord *record = &results->record;
    const Scoring scoring = {results, ARENA_NEW(arena, bool, results->sweep->scenes.count)};
    *board =
        (Leaderboard){results, ARENA_NEW(arena, Ranking, record->count + 1), record->count + 1};
    if (scoring.is_scored == NULL || board->rankings == NULL) {
        return fail_memory(error);
    }
    bool *is_scored = scoring.is_scored;
    for (const RecordedSuite *entry = record->suites; entry < record->suites + record->count;
         entry++) {
        for (const SuiteTest *test = entry->suite.tests;
             test < entry->suite.tests + entry->suite.test_count; test++) {
            for (size_t i = 0; i < test->scene_count; i++) {
                *is_scored++ = test->scenes[i].is_scored;
            }
        }
    }
    for (size_t i = 0; i < board->count; i++) {
        bool is_all = i == record->count;
        Ranking *ranking = &board->rankings[i];
        *ranking = (Ranking){is_all ? NULL : &record->suites[i],
                             ARENA_NEW(arena, Standing, results->sweep->stack_count), 0};
        if (ranking->standings == NULL) {
            return fail_memory(error);
        }
        rank(&scoring, is_all ? UINT64_MAX : UINT64_C(1) << i, ranking);
    }
    return true;
}
