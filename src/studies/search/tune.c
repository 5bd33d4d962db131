#include "studies/search/tune.h"

#include <string.h>

#include "studies/search/given_values.h"
#include "studies/search/space.h"

enum {
    DIGITS = 4,             /* of a range, to which a value is rounded */
    IDLE_GENERATIONS = 200, /* with no new setting, after which the keys' steps are used up */
    PATIENCE = 10,          /* generations without a gain, after which a descent ends */
    PATIENCE_PER_KEY = 3,
};

static const double start_spread = 0.25; /* of each range */

typedef struct {
    bool is_there;
    Merit merit;
} KnownMerit;

typedef struct {
    Search *search;
    const Objective *objective;
    const TunePlan *plan;
    Tuning *tuning;
    Error *error;
    Arena *arena;
    SearchSpace space;
    Cmaes *cmaes;
    uint64_t end;     /* of the generations, in search->runs */
    size_t next_case; /* of the plan's, if a generation takes only some */

    /* If every setting is run on all cases, its merit is final. */
    PointCache *seen;
    Trial *pairs; /* as for contrast_of */
    Merit best;
} Tuner;

static bool takes_all_cases(const Tuner *tuner)
{
    return tuner->plan->final == 0;
}

/* Case by case, each with all settings. The cases are taken round and round from `first`. NULL if
 * the search has stopped. */
static Trial *run_settings(Tuner *tuner, const SearchPoint *settings, size_t count, TuneCases cases,
                           size_t first, size_t taken, Arena *arena)
{
    Trial *trials = ARENA_NEW(arena, Trial, count * taken + 1);
    if (trials == NULL) {
        fail_memory(tuner->error);
        return NULL;
    }
    for (size_t i = 0; i < count * taken; i++) {
        const TuneCase *where = &cases.items[(first + i / count) % cases.count];
        trials[i].point = settings[i % count];
        trials[i].point.scene = where->scene;
        trials[i].point.repeat = where->repeat;
    }
    if (!search_run(tuner->search, trials, count * taken, tuner->error)) {
        return NULL;
    }
    Tuning *tuning = tuner->tuning;
    for (size_t i = 0; i < count * taken; i++) {
        if (trials[i].result.outcome == OUTCOME_ERROR && tuning->errors++ == 0) {
            text_append(tuning->first_error, sizeof tuning->first_error, "%s",
                        trials[i].result.reason);
        }
    }
    return trials;
}

/* `trials` are one setting's, `stride` apart. The first that is offered is the default. */
static Merit offer(Tuner *tuner, const Trial *trials, size_t cases, size_t stride, bool is_default)
{
    const Merit merit = merit_of(tuner->search, tuner->objective, trials, cases, stride);
    if (is_default || merit_is_better(tuner->objective, &merit, &tuner->best)) {
        tuner->best = merit;
        tuner->tuning->best = trials[0].point;
        for (size_t i = 0; i < cases; i++) {
            tuner->pairs[2 * i + 1] = trials[i * stride];
            tuner->pairs[2 * i] = is_default ? trials[i * stride] : tuner->pairs[2 * i];
        }
    }
    return merit;
}

static bool note_setting(Tuner *tuner, const Trial *last, Merit merit)
{
    Tuning *tuning = tuner->tuning;
    tuning->course = arena_grow(tuner->search->arena, tuning->course, tuning->course_count,
                                &tuning->course_room, sizeof *tuning->course);
    if (tuning->course == NULL) {
        return fail_memory(tuner->error);
    }
    TriedSetting *tried = &tuning->course[tuning->course_count++];
    *tried = (TriedSetting){.run = last->run, .merit = merit};
    memcpy(tried->values, last->point.values, sizeof tried->values);
    return true;
}

static bool try_settings(Tuner *tuner, const SearchPoint *settings, size_t count,
                         KnownMerit *const *merits)
{
    const size_t cases = tuner->plan->batch;
    Arena arena = {0};
    const Trial *trials =
        run_settings(tuner, settings, count, tuner->plan->tuning, tuner->next_case, cases, &arena);
    bool going = trials != NULL;
    for (size_t i = 0; going && i < count; i++) {
        merits[i]->merit = takes_all_cases(tuner) ? offer(tuner, trials + i, cases, count, false)
                                                  : merit_of(tuner->search, tuner->objective,
                                                             trials + i, cases, count);
        going = note_setting(tuner, &trials[(cases - 1) * count + i], merits[i]->merit);
    }
    tuner->next_case += takes_all_cases(tuner) ? 0 : cases;
    arena_free(&arena);
    return going;
}

static SearchPoint setting_at(const Tuner *tuner, const CubePoint *shares, const char *stage)
{
    SearchPoint setting = search_point(0, 0, stage);
    space_place(&tuner->space, shares, &setting);
    return setting;
}

typedef struct {
    bool is_whole; /* else the budget has ended in it */
    double ranks[CMAES_MAX_POPULATION];
    SearchPoint leader;
    Merit best;
} Generation;

static bool run_generation(Tuner *tuner, Generation *generation)
{
    const size_t population = cmaes_population(tuner->cmaes);
    const CubePoint *points = cmaes_ask(tuner->cmaes);
    const uint64_t affordable = (tuner->end - tuner->search->runs) / tuner->plan->batch;
    SearchPoint fresh[CMAES_MAX_POPULATION] = {0};
    KnownMerit own[CMAES_MAX_POPULATION] = {0};
    KnownMerit *merits[CMAES_MAX_POPULATION];
    KnownMerit *fresh_merits[CMAES_MAX_POPULATION] = {NULL};
    size_t count = 0;
    for (size_t i = 0; i < population; i++) {
        fresh[count] = setting_at(tuner, &points[i], "tune");
        merits[i] = takes_all_cases(tuner) ? point_cache_at(tuner->seen, &fresh[count]) : NULL;
        fresh_merits[count] = merits[i] = merits[i] != NULL ? merits[i] : &own[i];
        count += !merits[i]->is_there;
        merits[i]->is_there = true;
    }
    generation->is_whole = count <= affordable;
    if (!generation->is_whole) {
        return !takes_all_cases(tuner) || try_settings(tuner, fresh, affordable, fresh_merits);
    }
    if (!try_settings(tuner, fresh, count, fresh_merits)) {
        return false;
    }
    for (size_t i = 0; i < population; i++) {
        generation->ranks[i] = 0;
        for (size_t k = 0; k < population; k++) {
            generation->ranks[i] +=
                merit_is_better(tuner->objective, &merits[k]->merit, &merits[i]->merit);
        }
        if (generation->ranks[i] == 0) {
            generation->leader = setting_at(tuner, &points[i], "final");
            generation->best = merits[i]->merit;
        }
    }
    return true;
}

/* Sets the finalists but the default. Merits on different cases cannot be compared, so then a
 * descent is not judged by its gains. */
static bool evolve(Tuner *tuner, SearchPoint finalists[FINALISTS])
{
    const CubePoint start = space_shares(&tuner->space, &tuner->tuning->given);
    const uint64_t halfway = (tuner->search->runs + tuner->end) / 2;
    const size_t patience = PATIENCE + PATIENCE_PER_KEY * tuner->space.sweep->axis_count;
    Generation generation;
    Merit best = {0};
    cmaes_start(tuner->cmaes, &start, start_spread);
    finalists[FINALIST_LAST_MEAN] = finalists[FINALIST_HALFWAY_MEAN] =
        finalists[FINALIST_LAST_LEADER] = setting_at(tuner, &start, "final");
    size_t stale = 0; /* generations since the descent last gained */
    bool is_first = true;
    for (size_t idle = 0; idle < IDLE_GENERATIONS;) {
        const uint64_t before = tuner->search->runs;
        if (!run_generation(tuner, &generation)) {
            return false;
        }
        if (!generation.is_whole) {
            break;
        }
        const bool gains = is_first || !takes_all_cases(tuner) ||
                           merit_is_better(tuner->objective, &generation.best, &best);
        best = gains ? generation.best : best;
        stale = gains ? 0 : stale + 1;
        const bool goes_on = cmaes_tell(tuner->cmaes, generation.ranks) && stale < patience;
        is_first = !goes_on;
        const CubePoint mean = cmaes_mean(tuner->cmaes);
        finalists[FINALIST_LAST_MEAN] = setting_at(tuner, &mean, "final");
        finalists[FINALIST_HALFWAY_MEAN] =
            before <= halfway ? finalists[FINALIST_LAST_MEAN] : finalists[FINALIST_HALFWAY_MEAN];
        finalists[FINALIST_LAST_LEADER] = generation.leader;
        if (!goes_on && takes_all_cases(tuner)) {
            cmaes_restart(tuner->cmaes, NULL, start_spread);
        } else if (!goes_on) {
            cmaes_start(tuner->cmaes, &mean, start_spread); /* a few cases may well be a plateau */
        }
        idle = tuner->search->runs == before ? idle + 1 : 0;
    }
    return true;
}

/* Runs the default, which comes first, and any others on the same cases, and takes the best. */
static bool choose_among(Tuner *tuner, const SearchPoint *settings, size_t count, size_t cases)
{
    const Trial *trials = run_settings(tuner, settings, count, tuner->plan->tuning,
                                       tuner->next_case, cases, tuner->arena);
    for (size_t i = 0; trials != NULL && i < count; i++) {
        offer(tuner, trials + i, cases, count, i == 0);
    }
    return trials != NULL;
}

static bool search_best(Tuner *tuner, size_t cases)
{
    SearchPoint finalists[FINALISTS] = {[FINALIST_DEFAULT] = search_point(0, 0, "default")};
    return takes_all_cases(tuner)
               ? choose_among(tuner, finalists, 1, cases) && evolve(tuner, finalists)
               : evolve(tuner, finalists) && choose_among(tuner, finalists, FINALISTS, cases);
}

static bool all_alike(const Trial *pairs, size_t cases, const Trial *tuned_on)
{
    bool alike = true;
    for (size_t i = 0; i < 2 * cases; i++) {
        for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
            alike = alike && given_or(pairs[i].result.metrics[metric], INFINITY) ==
                                 given_or(tuned_on[i % 2].result.metrics[metric], INFINITY);
        }
    }
    return alike;
}

/* A better metric is no gain if it comes with more broken requirements. */
static TuneVerdict verdict_of(const Objective *objective, const Contrast *testing)
{
    const int met = shown_change(&testing->met);
    const int value = (objective->maximizes ? 1 : -1) * shown_change(&testing->value);
    const int change = met != 0 ? met : value * testing->met.difference.mean >= 0 ? value : 0;
    return change > 0 ? TUNE_GAIN : change < 0 ? TUNE_LOSS : TUNE_UNCLEAR;
}

static bool gains_more(const Objective *objective, const Trial *a, const Trial *b)
{
    const Contrast one = contrast_of(objective, a, 1, false);
    const Contrast other = contrast_of(objective, b, 1, false);
    const double met = one.met.difference.mean - other.met.difference.mean;
    const double value =
        given_or(one.value.difference.mean, 0) - given_or(other.value.difference.mean, 0);
    return met != 0 ? met > 0 : objective->maximizes ? value > 0 : value < 0;
}

static bool keep_replays(Tuner *tuner, const Trial *pairs, size_t cases)
{
    const Trial *ends[2] = {NULL, NULL};
    for (const Trial *pair = pairs; pair < pairs + 2 * cases; pair += 2) {
        if (trial_was_run(&pair[0]) && trial_was_run(&pair[1])) {
            ends[0] =
                ends[0] == NULL || gains_more(tuner->objective, pair, ends[0]) ? pair : ends[0];
            ends[1] =
                ends[1] == NULL || gains_more(tuner->objective, ends[1], pair) ? pair : ends[1];
        }
    }
    Tuning *tuning = tuner->tuning;
    tuning->replay_count = ends[0] == NULL ? 0 : ends[0] == ends[1] ? 1 : tuner->plan->replays;
    for (size_t i = 0; i < 2 * tuning->replay_count; i++) {
        TuneReplay *replay = &tuning->replays[i / 2];
        replay->scene = ends[i / 2]->point.scene;
        replay->runs[i % 2] = tuner->search->runs;
        if (!search_keep(tuner->search, &ends[i / 2][i % 2].point, &(Trial){0}, tuner->error)) {
            return false;
        }
    }
    return true;
}

static bool test_best(Tuner *tuner)
{
    const TunePlan *plan = tuner->plan;
    Tuning *tuning = tuner->tuning;
    const bool is_default = isnan(tuning->best.values[0]);
    tuning->verdict = is_default ? TUNE_DEFAULT_IS_BEST : TUNE_UNTESTED;
    if (plan->held_out == HELD_OUT_NOTHING) {
        return keep_replays(tuner, tuner->pairs, tuning->tuning.cases);
    }
    SearchPoint settings[] = {search_point(0, 0, "test"), tuning->best};
    settings[1].stage = "test";
    const size_t cases = plan->testing.count;
    const Trial *pairs = run_settings(tuner, settings, 2, plan->testing, 0, cases, tuner->arena);
    if (pairs == NULL) {
        return false;
    }
    if (plan->held_out == HELD_OUT_SEEDS && all_alike(pairs, cases, tuner->pairs)) {
        tuning->verdict = is_default ? TUNE_DEFAULT_IS_BEST : TUNE_SEEDS_ALIKE;
    } else {
        tuning->testing =
            contrast_of(tuner->objective, pairs, cases, plan->held_out == HELD_OUT_SCENES);
        tuning->verdict =
            is_default ? TUNE_DEFAULT_IS_BEST : verdict_of(tuner->objective, &tuning->testing);
    }
    return keep_replays(tuner, pairs, cases);
}

/* Those of the first case. The cases are in random order, so a few show whether others differ. */
static void find_defaults(const Sweep *sweep, const TuneCases *cases, Tuning *tuning)
{
    enum {
        MOST_COMPARED = 16
    };
    tuning->given = search_point(cases->items[0].scene, 0, "");
    find_given_values(sweep, &tuning->given);
    for (size_t i = 1; i < cases->count && i < MOST_COMPARED; i++) {
        SearchPoint other = search_point(cases->items[i].scene, 0, "");
        find_given_values(sweep, &other);
        for (size_t k = 0; k < sweep->axis_count; k++) {
            tuning->given_differs[k] |= islessgreater(other.values[k], tuning->given.values[k]);
        }
    }
}

bool tune(Search *search, const Objective *objective, const TunePlan *plan, Tuning *tuning,
          Error *error)
{
    Arena arena = {0};
    const size_t cases = plan->final > 0 ? plan->final : plan->tuning.count;
    Tuner tuner = {.search = search,
                   .objective = objective,
                   .plan = plan,
                   .tuning = tuning,
                   .error = error,
                   .arena = &arena,
                   .space = {search->sweep, DIGITS},
                   .end = search->runs + plan->search_runs,
                   .pairs = ARENA_NEW(&arena, Trial, 2 * cases)};
    tuner.cmaes = space_cmaes(&tuner.space, "tune", &arena);
    tuner.seen = point_cache_create(&tuner.space, plan->search_runs / plan->batch,
                                    sizeof(KnownMerit), &arena);
    *tuning = (Tuning){0};
    find_defaults(search->sweep, &plan->tuning, tuning);
    bool done = ((tuner.pairs != NULL && tuner.cmaes != NULL && tuner.seen != NULL) ||
                 fail_memory(error)) &&
                search_best(&tuner, cases);
    if (done) {
        tuning->tuning = contrast_of(objective, tuner.pairs, cases, false);
        done = test_best(&tuner);
    }
    arena_free(&arena);
    return done;
}
