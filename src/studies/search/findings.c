#include "studies/search/findings.h"

#include "studies/search/simplify.h"

enum {
    MOST_OF_A_KIND = 4 /* failures of one kind that are simplified, distinct or not */
};

/* A steady distance from the edge makes many margins equal. */
static bool is_closer(const Trial *a, const Trial *b, const Requirement *requirement)
{
    const double lead = given_or(trial_margin(b, requirement), INFINITY) -
                        given_or(trial_margin(a, requirement), INFINITY);
    return lead > 0 || (lead == 0 && a->result.metrics[METRIC_MIN_CLEARANCE] <
                                         b->result.metrics[METRIC_MIN_CLEARANCE]);
}

void findings_note(Findings *findings, const Search *search, const Trial *trial,
                   TrialVerdict verdict)
{
    const bool is_first = findings->verdicts[verdict]++ == 0;
    if (verdict == TRIAL_REFUSED && is_first) {
        text_append(findings->refusal, sizeof findings->refusal, "%s", trial->result.reason);
    }
    if (verdict == TRIAL_HOLDS) {
        findings->least_clearance =
            fmin(findings->least_clearance, trial->result.metrics[METRIC_MIN_CLEARANCE]);
    }
    if (text_same(trial->point.stage, "sample") &&
        (verdict == TRIAL_HOLDS || verdict == TRIAL_FAILS || verdict == TRIAL_SHARED)) {
        findings->samples++;
        findings->failing_samples += verdict == TRIAL_FAILS;
    }
    for (size_t i = 0; verdict == TRIAL_HOLDS && i < search->requirement_count; i++) {
        if (is_first || is_closer(trial, &findings->closest[i], &search->requirements[i])) {
            findings->closest[i] = *trial;
        }
    }
}

/* Whether each key that `a` has moved is moved the same way in `b`. */
static bool moves_within(const FalsifyTarget *target, const SearchPoint *a, const SearchPoint *b)
{
    for (size_t i = 0; i < target->space.sweep->axis_count; i++) {
        const double given = target->given.values[i];
        if (a->values[i] != given && (a->values[i] - given) * (b->values[i] - given) <= 0) {
            return false;
        }
    }
    return true;
}

static Failure *find_duplicate(const Findings *findings, const FalsifyTarget *target,
                               const Failure *failure)
{
    const SearchPoint *own = &failure->simple.point;
    for (size_t i = 0; i < findings->failure_count; i++) {
        Failure *other = &findings->failures[i];
        if (failure_kinds_match(&other->kind, &failure->kind) &&
            (moves_within(target, own, &other->simple.point) ||
             moves_within(target, &other->simple.point, own))) {
            return other;
        }
    }
    return NULL;
}

static size_t count_of_kind(const Findings *findings, const FailureKind *kind)
{
    size_t count = 0;
    for (size_t i = 0; i < findings->failure_count; i++) {
        const Failure *other = &findings->failures[i];
        count += failure_kinds_match(&other->kind, kind) ? 1 + other->duplicates : 0;
    }
    return count;
}

/* One run tells most repeats, where simplifying takes dozens: two failures are taken to be of one
 * region if the point between them fails as well. */
static bool joins_known(const Findings *findings, FalsifyTarget *target, const Failure *failure,
                        bool *joins)
{
    const SearchSpace *space = &target->space;
    for (size_t i = 0; !*joins && i < findings->failure_count; i++) {
        const Failure *other = &findings->failures[i];
        if (!failure_kinds_match(&other->kind, &failure->kind)) {
            continue;
        }
        Trial between = {.point = other->found.point};
        between.point.stage = "between";
        for (size_t key = 0; key < space->sweep->axis_count; key++) {
            double *value = &between.point.values[key];
            *value =
                axis_nearest(&space->sweep->axes[key],
                             lerp(*value, failure->found.point.values[key], 0.5), space->digits);
        }
        *joins = target_points_left(target) == 0; /* it could not be shown to be distinct */
        if (!*joins && !target_try(target, &between, &failure->kind, joins)) {
            return false;
        }
    }
    return true;
}

static bool keep(FalsifyTarget *target, Failure *failure)
{
    Search *search = target->search;
    SearchPoint point = failure->simple.point;
    Trial kept;

    /* Simplifying ends at the border of the failing region, where any change may pass for a cure.
     */
    const bool keeps_found =
        failure->found.run != failure->simple.run && target_points_left(target) > 0;
    failure->found_run = keeps_found ? search->runs : NO_RUN;
    if ((keeps_found && !search_keep(search, &failure->found.point, &kept, target->error)) ||
        !search_keep(search, &point, &kept, target->error)) {
        return false;
    }
    failure->repeats = !kept.holds;
    failure->kept_run = kept.run;
    failure->baseline_run = target_has_baseline(target) ? search->runs : NO_RUN;
    point.stack = search->sweep->baseline;
    return !target_has_baseline(target) || search_keep(search, &point, &kept, target->error);
}

bool findings_examine(Findings *findings, FalsifyTarget *target, const Trial *found)
{
    Search *search = target->search;
    Failure failure = {.kind = failure_kind(search, found),
                       .found = *found,
                       .simple = *found,
                       .is_simplified = true};
    bool is_known = count_of_kind(findings, &failure.kind) >= MOST_OF_A_KIND;
    if (search->runs > target->end) {
        return true; /* the runs to keep one have gone to an earlier failure */
    }
    if (!joins_known(findings, target, &failure, &is_known) ||
        (!is_known && !simplify_keys(target, &failure.simple, &failure.is_simplified))) {
        return false;
    }
    Failure *duplicate = is_known ? NULL : find_duplicate(findings, target, &failure);
    if (duplicate != NULL) {
        duplicate->duplicates++;
    }
    if (is_known || duplicate != NULL) {
        return true;
    }
    if (!simplify_obstacles(target, &failure.simple, &failure.is_simplified) ||
        !keep(target, &failure)) {
        return false;
    }
    findings->failures = arena_grow(search->arena, findings->failures, findings->failure_count,
                                    &findings->failure_room, sizeof failure);
    if (findings->failures == NULL) {
        return fail_memory(target->error);
    }
    findings->failures[findings->failure_count++] = failure;
    return true;
}
