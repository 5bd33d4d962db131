#include "studies/search/simplify.h"

#include <string.h>

enum {
    HALVINGS = 5,       /* of the way from a failure to a key's own value */
    ROUND_DIGITS = 3,   /* of a range, to which a value is rounded if it can be */
    MOST_REMOVALS = 64, /* attempts, so that a crowded scene does not take the whole budget */
};

typedef struct {
    FalsifyTarget *target;
    Trial *failure;
    FailureKind kind;
    bool is_cut_short;
    bool has_stopped; /* by a fault or an interrupt */
} Simplifier;

static Simplifier simplifier_for(FalsifyTarget *target, Trial *failure)
{
    return (Simplifier){target, failure, failure_kind(target->search, failure), false, false};
}

static bool finish(const Simplifier *simplifier, bool *is_whole)
{
    *is_whole = *is_whole && !simplifier->is_cut_short;
    return !simplifier->has_stopped;
}

/* Takes the point if it fails as well, and returns whether it did. */
static bool adopt(Simplifier *simplifier, const SearchPoint *point)
{
    if (simplifier->has_stopped || target_points_left(simplifier->target) == 0) {
        simplifier->is_cut_short = true;
        return false;
    }
    Trial trial = {.point = *point};
    trial.point.stage = "simplify";
    bool fails = false;
    simplifier->has_stopped = !target_try(simplifier->target, &trial, &simplifier->kind, &fails);
    if (fails) {
        *simplifier->failure = trial;
    }
    return fails;
}

static bool adopt_value(Simplifier *simplifier, size_t key, double value)
{
    SearchPoint point = simplifier->failure->point;
    bool is_new = !isnan(value) && value != point.values[key];
    point.values[key] = value;
    return is_new && adopt(simplifier, &point);
}

/* One key that goes back may free another, so it goes round until a whole turn changes nothing. */
static void reset_keys(Simplifier *simplifier)
{
    const FalsifyTarget *target = simplifier->target;
    const size_t count = target->space.sweep->axis_count;
    for (size_t key = 0, unchanged = 0; unchanged < count; key = (key + 1) % count) {
        unchanged = adopt_value(simplifier, key, target->given.values[key]) ? 1 : unchanged + 1;
    }
}

static void move_back(Simplifier *simplifier, size_t key)
{
    const SearchSpace *space = &simplifier->target->space;
    const double *value = &simplifier->failure->point.values[key];
    double holding = simplifier->target->given.values[key];
    for (size_t i = 0; i < HALVINGS && !isnan(holding) && holding != *value; i++) {
        double middle =
            axis_nearest(&space->sweep->axes[key], lerp(holding, *value, 0.5), space->digits);
        if (middle == holding || middle == *value) {
            return;
        }
        holding = adopt_value(simplifier, key, middle) ? holding : middle;
    }
}

/* A value lies just inside the failing region, so it is rounded away from the key's own. */
static void round_value(Simplifier *simplifier, size_t key)
{
    const Axis *axis = &simplifier->target->space.sweep->axes[key];
    const double value = simplifier->failure->point.values[key];
    const double given = simplifier->target->given.values[key];
    if (value != given && axis->count == 0) {
        double nudge =
            isnan(given) ? 0 : copysign(0.499 * axis_digit(axis, ROUND_DIGITS), value - given);
        adopt_value(simplifier, key, axis_nearest(axis, value + nudge, ROUND_DIGITS));
    }
}

bool simplify_keys(FalsifyTarget *target, Trial *failure, bool *is_whole)
{
    Simplifier simplifier = simplifier_for(target, failure);
    reset_keys(&simplifier);
    for (size_t key = 0; key < target->space.sweep->axis_count; key++) {
        move_back(&simplifier, key);
        round_value(&simplifier, key);
    }
    return finish(&simplifier, is_whole);
}

/* A removal for each obstacle but the one that was hit. NULL when out of memory. */
static Override *list_removals(const Simplifier *simplifier, size_t *count)
{
    const Search *search = simplifier->target->search;
    Arena arena = {0};
    Setup setup;
    bool is_ready = search_point_prepare(search->sweep, &simplifier->failure->point, &arena, &setup,
                                         &(Error){0});
    const size_t obstacles = is_ready ? setup.scenario.obstacle_count : 0;
    Override *removals = ARENA_NEW(search->arena, Override, obstacles + 1);
    for (size_t i = 0; removals != NULL && i < obstacles; i++) {
        const char *id = setup.scenario.obstacles[i].id;
        const char *key = arena_printf(search->arena, "obstacles.%s", id);
        removals[*count] = (Override){key, "null", "falsify"};
        *count += strcmp(id, simplifier->kind.hit) != 0;
        removals = key != NULL ? removals : NULL;
    }
    arena_free(&arena);
    return removals;
}

/* All at once, then by halves, quarters and so on, as in delta debugging (Zeller and Hildebrandt
 * 2002). `chosen` has room for all, and starts with those that the failure has. */
static void remove_in_chunks(Simplifier *simplifier, Override *left, size_t count, Override *chosen)
{
    size_t attempts = 0;
    for (size_t chunk = count; count > 0; chunk = (chunk + 1) / 2) {
        for (size_t first = 0; first < count;) {
            const size_t size = first + chunk < count ? chunk : count - first;
            SearchPoint point = simplifier->failure->point;
            memcpy(chosen + point.set_count, left + first, size * sizeof *left);
            point.sets = chosen;
            point.set_count += size;
            if (attempts++ == MOST_REMOVALS) {
                simplifier->is_cut_short = true;
                return;
            }
            if (adopt(simplifier, &point)) {
                count -= size;
                memmove(left + first, left + first + size, (count - first) * sizeof *left);
            } else {
                first += size;
            }
        }
        if (chunk == 1) {
            return;
        }
    }
}

bool simplify_obstacles(FalsifyTarget *target, Trial *failure, bool *is_whole)
{
    Simplifier simplifier = simplifier_for(target, failure);
    size_t count = 0;
    Override *removals = list_removals(&simplifier, &count);
    Override *chosen = ARENA_NEW(target->search->arena, Override, count + 1);
    if (removals == NULL || chosen == NULL) {
        return fail_memory(target->error);
    }
    remove_in_chunks(&simplifier, removals, count, chosen);
    if (failure->point.set_count > 0) {
        reset_keys(&simplifier);
    }
    return finish(&simplifier, is_whole);
}
