#include "studies/search/space.h"

#include <string.h>

_Static_assert((int)MAX_VARIED_KEYS <= (int)CMAES_MAX_DIMENSIONS, "every key is a coordinate");

enum {
    MOST_CACHED_POINTS = 50000
};

Cmaes *space_cmaes(const SearchSpace *space, const char *stream, Arena *arena)
{
    const Sweep *sweep = space->sweep;
    CmaesProblem problem = {.dimensions = sweep->axis_count,
                            .tolerance = pow(10, -space->digits),
                            .random = random_stream(sweep->first_seed, stream)};
    for (size_t i = 0; i < sweep->axis_count; i++) {
        problem.steps[i] = sweep->axes[i].count > 0 ? 1 / (double)sweep->axes[i].count : 0;
    }
    return cmaes_create(&problem, arena);
}

static double share_of(const Axis *axis, double value)
{
    double share = axis->count > 0
                       ? (round((value - axis->low) / axis->step) + 0.5) / (double)axis->count
                       : (value - axis->low) / (axis->high - axis->low);
    return clamp(given_or(share, 0.5), 0, 1);
}

/* Whether a stack takes the value, on the first scene and with the other keys left alone. */
static bool takes_value(const Sweep *sweep, size_t axis, size_t stack, double value)
{
    Arena arena = {0};
    Setup setup;
    SearchPoint point = search_point(0, stack, "");
    point.values[axis] = value;
    bool is_taken = search_point_prepare(sweep, &point, &arena, &setup, &(Error){0});
    arena_free(&arena);
    return is_taken;
}

/* It goes by what is refused, so it also knows the keys of users' planners and of files. */
void find_whole_keys(Sweep *sweep)
{
    for (size_t i = 0; i < sweep->axis_count; i++) {
        Axis *axis = &sweep->axes[i];
        const double low = ceil(axis->low), high = floor(axis->high);
        const double middle = floor(lerp(low, high, 0.5));
        for (size_t stack = 0;
             axis->sampled && axis->count == 0 && low < high && stack < sweep->stack_count;
             stack++) {
            if (!takes_value(sweep, i, stack, middle + 0.5) &&
                takes_value(sweep, i, stack, middle) && takes_value(sweep, i, stack, middle + 1)) {
                *axis = (Axis){.spec = axis->spec,
                               .key = axis->key,
                               .sampled = true,
                               .count = (uint64_t)(high - low) + 1,
                               .low = low,
                               .high = high,
                               .step = 1,
                               .unit = axis->unit};
            }
        }
    }
}

double axis_digit(const Axis *axis, int digit)
{
    return pow(10, ceil(log10(axis->high - axis->low)) - digit);
}

double axis_nearest(const Axis *axis, double value, int digits)
{
    if (axis->count > 0) {
        return axis_value_at(axis, share_of(axis, value));
    }
    if (value <= axis->low || value >= axis->high) {
        return clamp(value, axis->low, axis->high);
    }
    const double unit = axis_digit(axis, digits);
    return clamp(given_or(round(value / unit) * unit, value), axis->low, axis->high) + 0.0;
}

void space_place(const SearchSpace *space, const CubePoint *shares, SearchPoint *point)
{
    for (size_t i = 0; i < space->sweep->axis_count; i++) {
        const Axis *axis = &space->sweep->axes[i];
        point->values[i] = axis_nearest(axis, axis_value_at(axis, shares->at[i]), space->digits);
    }
}

CubePoint space_shares(const SearchSpace *space, const SearchPoint *point)
{
    CubePoint shares = {{0}};
    for (size_t i = 0; i < space->sweep->axis_count; i++) {
        shares.at[i] = share_of(&space->sweep->axes[i], point->values[i]);
    }
    return shares;
}

typedef struct {
    uint64_t hash;
    void *item; /* NULL if the slot is free */
} PointSlot;

struct PointCache {
    size_t keys, item_size;
    size_t count, room; /* of items; there are twice as many slots */
    PointSlot *slots;
    char *items;
};

PointCache *point_cache_create(const SearchSpace *space, uint64_t expected, size_t item_size,
                               Arena *arena)
{
    const size_t room = (size_t)clamp((double)expected, 1, MOST_CACHED_POINTS);
    PointCache *cache = ARENA_NEW(arena, PointCache, 1);
    if (cache == NULL) {
        return NULL;
    }
    *cache = (PointCache){space->sweep->axis_count,
                          item_size,
                          0,
                          room,
                          ARENA_NEW(arena, PointSlot, 2 * room),
                          arena_alloc(arena, room, item_size)};
    return cache->slots != NULL && cache->items != NULL ? cache : NULL;
}

void *point_cache_at(PointCache *cache, const SearchPoint *point)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < cache->keys; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &point->values[i], sizeof bits);
        hash = hash_combine(hash, bits);
    }
    size_t index = hash % (2 * cache->room);
    while (cache->slots[index].item != NULL && cache->slots[index].hash != hash) {
        index = (index + 1) % (2 * cache->room);
    }
    PointSlot *slot = &cache->slots[index];
    if (slot->item == NULL && cache->count < cache->room) {
        *slot = (PointSlot){hash, cache->items + cache->count++ * cache->item_size};
    }
    return slot->item;
}
