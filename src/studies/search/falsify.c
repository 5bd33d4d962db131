#include "studies/search/falsify.h"

#include "studies/search/given_values.h"

enum {
    DIGITS = 7,        /* of a range, to which a value is rounded */
    FIRST_SAMPLES = 6, /* per key, before the first descent */
    LATER_SAMPLES = 3, /* and before each of the others */
    STARTS = 256,      /* the latest samples, from which a descent may start */
    IDLE_ROUNDS = 200, /* with no new point, after which the keys' steps are taken to be used up */
    PATIENCE = 5,      /* generations without a gain, after which a descent ends */
    PATIENCE_PER_KEY = 2,
    SPARE_SAMPLES = 65536, /* beyond the budget, since one that repeats a point costs no run */
};

static const double start_spread = 0.2;    /* of each range */
static const double sampling_share = 0.25; /* of the runs left, at most, for one round of samples */
static const double least_gain = 0.02;     /* the share by which a descent must lower its guide */

typedef struct {
    bool is_there;
    TrialVerdict verdict;
    double values[MAX_GUIDES]; /* of the guides; NAN unless the requirements hold */
    uint64_t reached;          /* a bit for each guide that led to this failure */
} GuideReading;

typedef struct {
    CubePoint shares;
    GuideReading reading;
    uint64_t used; /* a bit for each guide that has started from it */
} DescentStart;

typedef struct {
    FalsifyTarget target;
    Findings *findings;
    size_t max_failures;
    Guide guides[MAX_GUIDES];
    size_t guide_count;
    size_t descents[MAX_GUIDES];

    Sobol sobol;
    uint64_t sobol_length;
    CubePoint shift; /* of the samples, so that they depend on the seed */
    uint64_t samples;
    DescentStart starts[STARTS];

    Cmaes *cmaes;
    PointCache *seen;
    Trial trials[CMAES_MAX_POPULATION];
    GuideReading readings[CMAES_MAX_POPULATION]; /* of the latest points */
} Falsifier;

static bool is_done(const Falsifier *falsifier)
{
    return target_points_left(&falsifier->target) == 0 ||
           falsifier->findings->failure_count >= falsifier->max_failures;
}

static GuideReading read_guides(const Falsifier *falsifier, const Trial *trial,
                                TrialVerdict verdict)
{
    GuideReading reading = {.is_there = true, .verdict = verdict};
    for (size_t i = 0; i < falsifier->guide_count; i++) {
        const Guide *guide = &falsifier->guides[i];
        reading.values[i] = verdict == TRIAL_HOLDS ? guide_value(guide, trial) : NAN;
        reading.reached |= (uint64_t)(verdict == TRIAL_FAILS && guide_is_reached(guide, trial))
                           << i;
    }
    return reading;
}

/* Runs those of the points that are new, as far as the budget goes. Returns how many in `fresh`. */
static bool run_new_points(Falsifier *falsifier, const CubePoint *points, size_t count,
                           const char *stage, TrialVerdict *verdicts, size_t *fresh)
{
    FalsifyTarget *target = &falsifier->target;
    const GuideReading unread = read_guides(falsifier, NULL, TRIAL_REFUSED);
    GuideReading *places[CMAES_MAX_POPULATION];
    size_t sources[CMAES_MAX_POPULATION] = {0}; /* of each trial, among the points */
    size_t taken = 0;
    for (size_t i = 0; i < count; i++) {
        SearchPoint point = search_point(target->given.scene, target->given.stack, stage);
        space_place(&target->space, &points[i], &point);
        falsifier->readings[i] = (GuideReading){0};
        places[i] = point_cache_at(falsifier->seen, &point);
        places[i] = places[i] != NULL ? places[i] : &falsifier->readings[i];
        if (!places[i]->is_there) {
            *places[i] = unread;
            sources[taken] = i;
            falsifier->trials[taken].point = point;
            taken += taken < target_points_left(target); /* else the next overwrites it */
        }
    }
    if (!target_run(target, falsifier->trials, taken, verdicts)) {
        return false;
    }
    for (size_t i = 0; i < taken; i++) {
        *places[sources[i]] = read_guides(falsifier, &falsifier->trials[i], verdicts[i]);
    }
    *fresh = taken;
    for (size_t i = 0; i < count; i++) {
        falsifier->readings[i] = *places[i];
    }
    return true;
}

/* Sets the readings, and examines the failures. */
static bool visit(Falsifier *falsifier, const CubePoint *points, size_t count, const char *stage)
{
    TrialVerdict verdicts[CMAES_MAX_POPULATION];
    size_t fresh = 0;
    bool going = run_new_points(falsifier, points, count, stage, verdicts, &fresh);
    for (size_t i = 0; going && i < fresh; i++) {
        const Trial *trial = &falsifier->trials[i];
        findings_note(falsifier->findings, falsifier->target.search, trial, verdicts[i]);
        going = verdicts[i] != TRIAL_FAILS ||
                falsifier->findings->failure_count >= falsifier->max_failures ||
                findings_examine(falsifier->findings, &falsifier->target, trial);
    }
    return going;
}

/* The first sample is the scene as it is given. */
static bool sample(Falsifier *falsifier, size_t per_key)
{
    const FalsifyTarget *target = &falsifier->target;
    const size_t keys = target->space.sweep->axis_count;
    const double affordable = ceil(sampling_share * (double)target_points_left(target));
    const size_t count =
        (size_t)lesser(lesser((double)(per_key * keys), affordable), CMAES_MAX_POPULATION);
    CubePoint points[CMAES_MAX_POPULATION] = {0};
    for (size_t i = 0; i < count; i++) {
        const uint64_t index = falsifier->samples + i;
        points[i] = space_shares(&target->space, &target->given);
        for (size_t key = 0; index > 0 && key < keys; key++) {
            points[i].at[key] =
                fmod(sobol_at(&falsifier->sobol, (index - 1) % falsifier->sobol_length, key) +
                         falsifier->shift.at[key],
                     1);
        }
    }
    if (!visit(falsifier, points, count, "sample")) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        falsifier->starts[falsifier->samples++ % STARTS] =
            (DescentStart){points[i], falsifier->readings[i], 0};
    }
    return true;
}

/* A guide's lowest sample that it has not started from; NULL if the guide is the same everywhere.
 * `remoteness` is its least value over the spread of its values: the smaller, the more promising.
 */
static DescentStart *best_start(Falsifier *falsifier, size_t guide, double *remoteness)
{
    DescentStart *best = NULL;
    Interval range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < STARTS && i < falsifier->samples; i++) {
        DescentStart *start = &falsifier->starts[i];
        const double value = start->reading.values[guide];
        if (!isnan(value)) {
            range = interval_with(range, value);
            bool is_free = (start->used >> guide & 1) == 0;
            best = is_free && (best == NULL || value < best->reading.values[guide]) ? start : best;
        }
    }
    *remoteness = range.low / (range.high - range.low);
    return range.high > range.low ? best : NULL;
}

/* The least clearance looks most promising just where an obstacle comes near but cannot hit. So it
 * waits for the mean, which is listed before it and draws in the other obstacles too. */
static size_t guide_to_go_first(Falsifier *falsifier, size_t guide)
{
    double remoteness = 0;
    const bool waits = falsifier->guides[guide].kind == GUIDE_CLEARANCE &&
                       falsifier->descents[guide - 1] <= falsifier->descents[guide] &&
                       best_start(falsifier, guide - 1, &remoteness) != NULL;
    return waits ? guide - 1 : guide;
}

/* The guides take turns, the most promising first. NULL if none has anything to follow. */
static DescentStart *choose_start(Falsifier *falsifier, size_t *chosen)
{
    double least = INFINITY;
    double remoteness = 0;
    for (size_t guide = 0; guide < falsifier->guide_count; guide++) {
        DescentStart *start = best_start(falsifier, guide, &remoteness);
        double turn = (double)falsifier->descents[guide] + remoteness / (1 + remoteness);
        if (start != NULL && turn < least) {
            least = turn;
            *chosen = guide_to_go_first(falsifier, guide);
        }
    }
    return isfinite(least) ? best_start(falsifier, *chosen, &remoteness) : NULL;
}

/* Until it reaches a failure, or stops gaining. */
static bool descend(Falsifier *falsifier, size_t guide, DescentStart *start)
{
    const size_t patience = PATIENCE + PATIENCE_PER_KEY * falsifier->target.space.sweep->axis_count;
    const bool is_wider = falsifier->descents[guide]++ % 2 == 1;
    start->used |= UINT64_C(1) << guide;
    cmaes_start(falsifier->cmaes, &start->shares, start_spread);
    if (is_wider) {
        cmaes_restart(falsifier->cmaes, &start->shares, start_spread);
    }
    const size_t population = cmaes_population(falsifier->cmaes);
    double best = INFINITY;
    for (size_t stale = 0; stale < patience && !is_done(falsifier); stale++) {
        if (!visit(falsifier, cmaes_ask(falsifier->cmaes), population, "descend")) {
            return false;
        }
        double costs[CMAES_MAX_POPULATION];
        bool is_reached = false;
        for (size_t i = 0; i < population; i++) {
            costs[i] = falsifier->readings[i].values[guide];
            is_reached = is_reached || (falsifier->readings[i].reached >> guide & 1);
            if (costs[i] < (1 - least_gain) * best) {
                best = costs[i];
                stale = 0;
            }
        }
        if (is_reached || !cmaes_tell(falsifier->cmaes, costs)) {
            break;
        }
    }
    return true;
}

static bool explore(Falsifier *falsifier)
{
    const Search *search = falsifier->target.search;
    for (size_t idle = 0; idle < IDLE_ROUNDS && !is_done(falsifier);) {
        const uint64_t before = search->runs;
        size_t guide = 0;
        if (!sample(falsifier, falsifier->samples == 0 ? FIRST_SAMPLES : LATER_SAMPLES)) {
            return false;
        }
        DescentStart *start = choose_start(falsifier, &guide);
        if (start != NULL && !descend(falsifier, guide, start)) {
            return false;
        }
        idle = search->runs == before ? idle + 1 : 0;
    }
    return true;
}

/* Each target starts its random numbers anew, so that stacks meet the same samples. */
static bool prepare(Falsifier *falsifier, uint64_t budget, Arena *arena)
{
    FalsifyTarget *target = &falsifier->target;
    const Search *search = target->search;
    const Sweep *sweep = search->sweep;
    Random random = random_stream(sweep->first_seed, "falsify samples");
    find_given_values(sweep, &target->given);
    for (size_t i = 0; i < sweep->axis_count; i++) {
        const Axis *axis = &sweep->axes[i];
        double *given = &target->given.values[i];
        *given = isnan(*given)     ? NAN
                 : axis->count > 0 ? axis_nearest(axis, *given, 0)
                                   : clamp(*given, axis->low, axis->high);
        falsifier->shift.at[i] = random_uniform(&random, 0, 1);
    }
    falsifier->findings->given = target->given;
    falsifier->sobol_length = budget + SPARE_SAMPLES;
    falsifier->guide_count =
        guides_for(search->requirements, search->requirement_count, falsifier->guides);
    falsifier->cmaes = space_cmaes(&target->space, "falsify", arena);
    falsifier->seen = point_cache_create(&target->space, budget, sizeof(GuideReading), arena);
    falsifier->findings->closest = ARENA_NEW(search->arena, Trial, search->requirement_count);
    return falsifier->cmaes != NULL && falsifier->seen != NULL &&
           falsifier->findings->closest != NULL &&
           sobol_init(&falsifier->sobol, sweep->axis_count, falsifier->sobol_length);
}

static uint64_t runs_to_keep(const Sweep *sweep)
{
    return 1 + (sweep->baseline < sweep->stack_count);
}

static bool falsify_target(Search *search, uint64_t budget, size_t max_failures, Findings *findings,
                           Error *error)
{
    Arena arena = {0};
    Falsifier *falsifier = ARENA_NEW(&arena, Falsifier, 1);
    if (falsifier == NULL) {
        return fail_memory(error);
    }
    falsifier->target = (FalsifyTarget){.search = search,
                                        .space = {search->sweep, DIGITS},
                                        .given = search_point(findings->scene, findings->stack, ""),
                                        .end = search->runs + budget - runs_to_keep(search->sweep),
                                        .error = error};
    falsifier->findings = findings;
    falsifier->max_failures = max_failures;
    bool done = prepare(falsifier, budget, &arena) ? explore(falsifier) : fail_memory(error);
    text_append(findings->baseline_error, sizeof findings->baseline_error, "%s",
                falsifier->target.baseline_error);
    arena_free(&arena);
    if (done && findings->failure_count == 0 && findings->verdicts[TRIAL_HOLDS] > 0) {
        findings->kept_run = search->runs;
        return search_keep(search, &findings->closest[0].point, &(Trial){0}, error);
    }
    return done;
}

size_t falsify_target_count(const Sweep *sweep)
{
    return sweep->scenes.count * (sweep->stack_count - (sweep->baseline < sweep->stack_count));
}

uint64_t falsify_least_budget(const Sweep *sweep)
{
    return 2 * runs_to_keep(sweep) * falsify_target_count(sweep);
}

Findings *falsify(Search *search, const FalsifyRequest *request, Error *error)
{
    const Sweep *sweep = search->sweep;
    const size_t count = falsify_target_count(sweep);
    Findings *all = ARENA_NEW(search->arena, Findings, count);
    bool going = all != NULL || fail_memory(error);
    search->measures_each_obstacle = true;
    for (size_t i = 0, done = 0; going && i < sweep->scenes.count * sweep->stack_count; i++) {
        if (i % sweep->stack_count != sweep->baseline) {
            all[done] = (Findings){.scene = i / sweep->stack_count,
                                   .stack = i % sweep->stack_count,
                                   .least_clearance = NAN,
                                   .kept_run = NO_RUN};
            going = falsify_target(search, request->budget / count, request->max_failures,
                                   &all[done++], error);
        }
    }
    return going ? all : NULL;
}
