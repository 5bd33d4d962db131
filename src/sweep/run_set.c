#include "sweep/run_set.h"

#include "base/text.h"
#include "formats/override.h"

/* The dimensions after those of the axes. */
enum {
    SAMPLES = MAX_VARIED_KEYS,
    SEEDS,
    LISTED_TWICE
};

static Dimensions only(size_t dimension)
{
    return (Dimensions)1 << dimension;
}

Dimensions dimension_of_axis(const Sweep *sweep, size_t axis)
{
    return only(sweep->axes[axis].sampled ? SAMPLES : axis);
}

static bool changes_scene(const Axis *axis)
{
    return !override_is_config(&(Override){.key = axis->key});
}

/* Another planner, tracker or model makes another run, even where the results agree. */
static bool is_setting(const Axis *axis)
{
    return !changes_scene(axis) && !text_ends_with(axis->key, ".name");
}

static bool samples_scenes(const Sweep *sweep)
{
    bool found = false;
    for (size_t i = 0; i < sweep->axis_count; i++) {
        found = found || (sweep->axes[i].sampled && changes_scene(&sweep->axes[i]));
    }
    return found && sweep->samples > 1;
}

/* How a dimension goes through the whole sweep's groups. */
typedef struct {
    uint64_t stride, count;
} GroupDigit;

static GroupDigit digit_of(const Sweep *sweep, size_t dimension)
{
    return dimension == SEEDS ? (GroupDigit){1, sweep->seeds}
           : dimension == SAMPLES
               ? (GroupDigit){sweep->seeds, sweep->samples}
               : (GroupDigit){sweep_axis_stride(sweep, dimension), sweep->axes[dimension].count};
}

static uint64_t whole_group(const RunSet *set, uint64_t group)
{
    return (set->first + group) * set->sweep->shards + set->sweep->shard;
}

static uint64_t level_of(const RunSet *set, GroupDigit digit, uint64_t group)
{
    return whole_group(set, group) / digit.stride % digit.count;
}

static uint64_t common_divisor(uint64_t a, uint64_t b)
{
    while (b > 0) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* How many groups back this shard has the run that differs only in this digit; 0 if it has none. */
static uint64_t distance_back(const RunSet *set, GroupDigit digit, uint64_t group)
{
    uint64_t shards = set->sweep->shards;
    uint64_t levels = shards / common_divisor(digit.stride, shards);
    return level_of(set, digit, group) >= levels ? levels * digit.stride / shards : 0;
}

double run_set_value(const RunSet *set, size_t column, uint64_t group)
{
    return metric_store_at(set->store, column,
                           (set->first + group) * set->sweep->stack_count + set->stack);
}

static Dimensions if_inert(const RunSet *set, size_t dimension)
{
    GroupDigit digit = digit_of(set->sweep, dimension);
    for (uint64_t group = 0; digit.count > 1 && group < set->groups; group++) {
        uint64_t back = distance_back(set, digit, group);
        if (back > 0 && run_set_value(set, METRIC_STORE_HASH, group) !=
                            run_set_value(set, METRIC_STORE_HASH, group - back)) {
            return 0;
        }
    }
    return digit.count > 1 ? only(dimension) : 0;
}

RunSet run_set(const Sweep *sweep, MetricStore *store, size_t scene, size_t stack)
{
    bool all = scene == sweep->scenes.count;
    uint64_t first = all ? 0 : sweep_rows_before(sweep, scene) / sweep->stack_count;
    uint64_t end = sweep_rows_before(sweep, all ? scene : scene + 1) / sweep->stack_count;
    RunSet set = {sweep, store, stack, first, end - first, all && scene > 1, 0};
    set.inert = if_inert(&set, SEEDS) | (samples_scenes(sweep) ? 0 : if_inert(&set, SAMPLES));
    for (size_t i = 0; i < sweep->axis_count; i++) {
        if (!sweep->axes[i].sampled && is_setting(&sweep->axes[i])) {
            set.inert |= if_inert(&set, i);
        }
    }
    return set;
}

static bool is_listed_twice(const RunSet *set, uint64_t group)
{
    const Sweep *sweep = set->sweep;
    for (size_t i = 0; i < sweep->axis_count; i++) {
        const bool *is_copy = sweep->axes[i].is_copy;
        if (is_copy != NULL && is_copy[level_of(set, digit_of(sweep, i), group)]) {
            return true;
        }
    }
    return set->pooled && sweep->scenes.items[run_set_cluster(set, group)].is_copy;
}

Dimensions run_set_repeats(const RunSet *set, uint64_t group)
{
    Dimensions repeats = is_listed_twice(set, group) ? only(LISTED_TWICE) : 0;
    for (size_t dimension = 0; set->inert >> dimension != 0; dimension++) {
        if ((set->inert & only(dimension)) != 0 &&
            distance_back(set, digit_of(set->sweep, dimension), group) > 0) {
            repeats |= only(dimension);
        }
    }
    return repeats;
}

uint64_t run_set_cluster(const RunSet *set, uint64_t group)
{
    return set->pooled                  ? whole_group(set, group) / set->sweep->groups_per_scene
           : samples_scenes(set->sweep) ? level_of(set, digit_of(set->sweep, SAMPLES), group)
                                        : group;
}

/* A sample comes back at each grid point. A shard has no such regular order, and keeps its own. */
uint64_t run_set_in_cluster_order(const RunSet *set, uint64_t index)
{
    const Sweep *sweep = set->sweep;
    if (set->pooled || sweep->shards > 1 || !samples_scenes(sweep)) {
        return index;
    }
    uint64_t size = set->groups / sweep->samples;
    uint64_t grid_point = index % size / sweep->seeds;
    return (grid_point * sweep->samples + index / size) * sweep->seeds + index % sweep->seeds;
}
