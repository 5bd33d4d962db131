#include "studies/search/limit.h"

#include "base/text.h"
#include "studies/search/space.h"

enum {
    LIMIT_DIGITS = 5,     /* of the range, to which a crossing is narrowed */
    BATCH_RUNS = 4096,    /* enough to keep the jobs busy, at a few megabytes */
    MOST_KEPT_LIMITS = 20 /* whose runs are saved */
};

const Axis *limit_axis(const Sweep *sweep)
{
    return &sweep->axes[sweep->axis_count - 1];
}

size_t limit_scan_count(const Sweep *sweep, size_t wanted)
{
    const uint64_t steps = limit_axis(sweep)->count;
    return steps > 0 && steps < wanted ? (size_t)steps : wanted;
}

uint64_t limit_range_count(const Sweep *sweep)
{
    uint64_t count = sweep->scenes.count * sweep->stack_count;
    for (size_t i = 0; i + 1 < sweep->axis_count; i++) {
        count *= sweep->axes[i].count;
    }
    return count;
}

static SearchPoint range_point(const Sweep *sweep, uint64_t range)
{
    SearchPoint point = search_point(0, 0, "scan");
    for (size_t i = sweep->axis_count - 1; i-- > 0;) {
        point.values[i] = (double)(range % sweep->axes[i].count);
        range /= sweep->axes[i].count;
    }
    point.stack = (size_t)(range % sweep->stack_count);
    point.scene = (size_t)(range / sweep->stack_count);
    return point;
}

/* Sets up one trial for each seed. */
static void put_trials(const Sweep *sweep, SearchPoint point, double value, Trial *trials)
{
    point.values[sweep->axis_count - 1] = value;
    for (point.repeat = 0; point.repeat < sweep->seeds; point.repeat++) {
        trials[point.repeat].point = point;
    }
}

static ParamText what_broke(const Search *search, const Trial *trial)
{
    const Requirement *broken = search->requirements;
    while (requirement_holds(broken, &trial->result)) {
        broken++;
    }
    ParamText finding = {""};
    if (broken->metric == METRIC_SUCCESS) {
        text_append(finding.text, sizeof finding.text, "%s", outcome_names[trial->result.outcome]);
    } else {
        finding = requirement_finding(broken, &trial->result);
    }
    if (trial_starts_failed(trial)) {
        text_append(finding.text, sizeof finding.text, " at the start");
    } else if (trial->result.outcome == OUTCOME_ERROR) {
        text_append(finding.text, sizeof finding.text, ": %s", trial->result.reason);
    }
    return finding;
}

/* `trials` has one for each seed. It counts the value in `limits` if it was refused. */
static LimitProbe probe_of(const Search *search, const Trial *trials, LimitList *limits)
{
    const Sweep *sweep = search->sweep;
    const Trial *trial = trials;
    while (trial + 1 < trials + sweep->seeds && trial_was_run(trial) && trial->holds) {
        trial++;
    }
    LimitProbe probe = {.value = trial->point.values[sweep->axis_count - 1],
                        .was_run = trial_was_run(trial),
                        .holds = trial->holds,
                        .repeat = trial->holds ? 0 : trial->point.repeat};
    if (!probe.was_run) {
        text_append(probe.finding.text, sizeof probe.finding.text, "%s", trial->result.reason);
        limits->first_refusal = limits->refusals++ == 0 ? probe.finding : limits->first_refusal;
    } else if (!probe.holds) {
        probe.finding = what_broke(search, trial);
    }
    return probe;
}

static void take_probe(Limit *limit, const LimitProbe *probe)
{
    *(probe->holds ? &limit->passes : &limit->fails) = *probe;
}

static Limit *add_limit(Search *search, LimitList *limits, const SearchPoint *point, Error *error)
{
    limits->items =
        arena_grow(search->arena, limits->items, limits->count, &limits->room, sizeof(Limit));
    if (limits->items == NULL) {
        fail_memory(error);
        return NULL;
    }
    Limit *limit = &limits->items[limits->count++];
    *limit = (Limit){*point, {.value = NAN}, {.value = NAN}, {NAN, NAN}, NO_RUN, NO_RUN};
    return limit;
}

/* Adds the crossings among one range's scanned values, or says that it has none. */
static bool read_scan(Search *search, const Trial *trials, size_t scan, LimitList *limits,
                      Error *error)
{
    const size_t before = limits->count;
    LimitProbe first = {.value = NAN}, last = first;
    for (size_t i = 0; i < scan; i++) {
        const LimitProbe probe = probe_of(search, &trials[i * search->sweep->seeds], limits);
        if (probe.was_run && last.was_run && probe.holds != last.holds) {
            Limit *limit = add_limit(search, limits, &trials->point, error);
            if (limit == NULL) {
                return false;
            }
            take_probe(limit, &last);
            take_probe(limit, &probe);
        }
        first = i == 0 || (probe.was_run && !first.was_run) ? probe : first;
        last = probe.was_run ? probe : last;
    }
    Limit *limit =
        limits->count == before ? add_limit(search, limits, &trials->point, error) : NULL;
    if (limit != NULL && first.was_run) {
        take_probe(limit, last.holds ? &last : &first);
    } else if (limit != NULL) {
        limit->fails.finding = first.finding;
    }
    for (size_t i = before; first.was_run && i < limits->count; i++) {
        limits->items[i].tried = (Interval){first.value, last.value};
    }
    return limits->count > before;
}

static bool scan_ranges(Search *search, size_t scan, Trial *trials, size_t room, LimitList *limits,
                        Error *error)
{
    const Sweep *sweep = search->sweep;
    const Axis *axis = limit_axis(sweep);
    const uint64_t ranges = limit_range_count(sweep);
    const size_t runs = scan * sweep->seeds;
    for (uint64_t next = 0; next < ranges;) {
        size_t count = 0;
        for (; next < ranges && count + runs <= room; next++) {
            for (size_t i = 0; i < scan; i++, count += sweep->seeds) {
                const double even = lerp(axis->low, axis_value_at(axis, 1),
                                         (double)i / greater((double)scan - 1, 1));
                put_trials(sweep, range_point(sweep, next), axis_nearest(axis, even, LIMIT_DIGITS),
                           &trials[count]);
            }
        }
        if (!search_run(search, trials, count, error)) {
            return false;
        }
        for (size_t i = 0; i < count; i += runs) {
            if (!read_scan(search, &trials[i], scan, limits, error)) {
                return false;
            }
        }
    }
    return true;
}

/* NAN once no value lies between its sides. */
static double value_between(const Axis *axis, const Limit *limit)
{
    const double a = limit->passes.value, b = limit->fails.value;
    const double middle =
        limit_is_crossing(limit) ? axis_nearest(axis, lerp(a, b, 0.5), LIMIT_DIGITS) : NAN;
    return middle > lesser(a, b) && middle < greater(a, b) ? middle : NAN;
}

/* Halves all of `open` together until none is left. A value that cannot be set up ends its own. */
static bool bisect(Search *search, Limit **open, size_t count, Trial *trials, LimitList *limits,
                   Error *error)
{
    const Sweep *sweep = search->sweep;
    const Axis *axis = limit_axis(sweep);
    while (count > 0) {
        for (size_t i = 0; i < count; i++) {
            open[i]->point.stage = "bisect";
            put_trials(sweep, open[i]->point, value_between(axis, open[i]),
                       &trials[i * sweep->seeds]);
        }
        if (!search_run(search, trials, count * sweep->seeds, error)) {
            return false;
        }
        size_t left = 0;
        for (size_t i = 0; i < count; i++) {
            const LimitProbe probe = probe_of(search, &trials[i * sweep->seeds], limits);
            if (probe.was_run) {
                take_probe(open[i], &probe);
                open[left] = open[i];
                left += isnan(value_between(axis, open[i])) ? 0 : 1;
            }
        }
        count = left;
    }
    return true;
}

static bool narrow_crossings(Search *search, Trial *trials, size_t room, LimitList *limits,
                             Error *error)
{
    Limit *open[BATCH_RUNS];
    for (size_t next = 0; next < limits->count;) {
        size_t count = 0;
        for (; next < limits->count && count < COUNT_OF(open) &&
               (count + 1) * search->sweep->seeds <= room;
             next++) {
            open[count] = &limits->items[next];
            count += isnan(value_between(limit_axis(search->sweep), open[count])) ? 0 : 1;
        }
        if (!bisect(search, open, count, trials, limits, error)) {
            return false;
        }
    }
    return true;
}

static bool keep_side(Search *search, const Limit *limit, const LimitProbe *side, uint64_t *run,
                      Error *error)
{
    SearchPoint point = limit->point;
    point.values[search->sweep->axis_count - 1] = side->value;
    point.repeat = limit->fails.repeat;
    *run = side->was_run ? search->runs : NO_RUN;
    return !side->was_run || search_keep(search, &point, &(Trial){0}, error);
}

/* Crossings come first, and then ranges that never pass, to show why. */
static bool keep_runs(Search *search, LimitList *limits, Error *error)
{
    size_t kept = 0;
    for (int crossings = 1; crossings >= 0; crossings--) {
        for (size_t i = 0; i < limits->count && kept < MOST_KEPT_LIMITS; i++) {
            Limit *limit = &limits->items[i];
            if (!limit->fails.was_run || limit_is_crossing(limit) != crossings) {
                continue;
            }
            kept++;
            if (!keep_side(search, limit, &limit->passes, &limit->passing_run, error) ||
                !keep_side(search, limit, &limit->fails, &limit->failing_run, error)) {
                return false;
            }
        }
    }
    return true;
}

bool find_limits(Search *search, size_t scan, LimitList *limits, Error *error)
{
    const size_t room = (size_t)greater(BATCH_RUNS, (double)(scan * search->sweep->seeds));
    Trial *trials = ARENA_NEW(search->arena, Trial, room);
    if (trials == NULL) {
        return fail_memory(error);
    }
    return scan_ranges(search, scan, trials, room, limits, error) &&
           narrow_crossings(search, trials, room, limits, error) &&
           (search->log == NULL || keep_runs(search, limits, error));
}
