#include "sweep/sweep.h"

#include <string.h>

#include "formats/config_json.h"
#include "formats/override.h"
#include "formats/run_folder.h"
#include "sim/own_parts.h"
#include "sim/workload.h"

const char *const keep_names[] = {"none", "failures", "all", NULL};

static bool names_part(const char *key, Role role)
{
    return role_key(key, role) != NULL && text_same(role_key(key, role), "name");
}

static const char *const part_options[ROLE_COUNT] = {"--planner", "--tracker", "--model"};

static const char *listed_part(const Stack *stack, Role role)
{
    return role == ROLE_PLANNER   ? stack->planner
           : role == ROLE_TRACKER ? stack->tracker
                                  : stack->model;
}

static const char *find_part_name(const Sweep *sweep, const Stack *stack, Role role,
                                  const char **source)
{
    const char *name = config_part_name(stack->config.root, role);
    *source = stack->config.source;
    if (listed_part(stack, role) != NULL) {
        name = listed_part(stack, role);
        *source = part_options[role];
    }
    for (size_t i = 0; !stack->is_reference && i < sweep->set_count; i++) {
        if (names_part(sweep->sets[i].key, role) && sweep->sets[i].value[0] != '{') {
            name = sweep->sets[i].value;
            *source = sweep->sets[i].option;
        }
    }
    for (size_t i = 0; i < sweep->axis_count; i++) {
        name = names_part(sweep->axes[i].key, role) ? NULL : name;
    }
    return name;
}

const char *stack_part_name(const Sweep *sweep, const Stack *stack, Role role)
{
    return find_part_name(sweep, stack, role, &(const char *){NULL});
}

static bool resolve_part(const Sweep *sweep, Stack *stack, Role role, Error *error)
{
    const char *source = NULL;
    const char *name = find_part_name(sweep, stack, role, &source);
    stack->parts[role] = name != NULL ? role_find(role, name) : NULL;
    return name == NULL || stack->parts[role] != NULL ||
           fail(error, "%s: %s", source, role_advice(role, name).text);
}

bool sweep_add_axes(Sweep *sweep, const char *const *specs, size_t count, bool sampled,
                    Arena *arena, Error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (sweep->axis_count == MAX_VARIED_KEYS) {
            return fail(error, "past the limit of %d varied keys", MAX_VARIED_KEYS);
        }
        if (!axis_parse(specs[i], sampled, arena, &sweep->axes[sweep->axis_count], error)) {
            return false;
        }
        sweep->axis_count++;
    }
    return true;
}

/* By how much an axis multiplies the number of grid points. */
static uint64_t own_levels(const Axis *axis)
{
    return axis->sampled || axis->follows ? 1 : axis->count;
}

bool sweep_count(Sweep *sweep, Error *error)
{
    double groups = (double)sweep->samples * (double)sweep->seeds;
    size_t sampled = 0;
    for (size_t i = 0; i < sweep->axis_count; i++) {
        sweep->keys[i] = sweep->axes[i].key;
        groups *= (double)own_levels(&sweep->axes[i]);
        sampled += sweep->axes[i].sampled;
        for (size_t k = 0; k < i; k++) {
            if (text_same(sweep->keys[k], sweep->keys[i])) {
                return fail(error, "%s is varied twice; give all its values at once",
                            sweep->keys[i]);
            }
        }
    }
    double runs = groups * (double)sweep->scenes.count * (double)sweep->stack_count;
    if (runs > MAX_RUNS) {
        return fail(error, "%.4g runs are past the limit of %d; vary less, or use --sample", runs,
                    MAX_RUNS);
    }
    if (sweep->first_seed + sweep->seeds - 1 > MAX_SEED) {
        return fail(error, "--seeds: the last seed is past the limit of %ld", MAX_SEED);
    }
    sweep->groups_per_scene = (uint64_t)groups;
    return scenes_mark_copies(&sweep->scenes, error) &&
           (sampled == 0 || sobol_init(&sweep->sobol, sampled, sweep->samples) ||
            fail_memory(error));
}

bool sweep_resolve(Sweep *sweep, Error *error)
{
    bool known = true;
    for (size_t i = 0; i < sweep->stack_count; i++) {
        for (Role role = 0; role < ROLE_COUNT; role++) {
            known =
                resolve_part(sweep, &sweep->stacks[i], role, known ? error : &(Error){0}) && known;
        }
    }
    return known && sweep_count(sweep, error);
}

uint64_t sweep_runs(const Sweep *sweep)
{
    return sweep->scenes.count * sweep->groups_per_scene * sweep->stack_count;
}

uint64_t sweep_cases(const Sweep *sweep)
{
    return sweep->scenes.count * sweep->groups_per_scene / sweep->seeds;
}

uint64_t sweep_rows_before(const Sweep *sweep, size_t scene)
{
    uint64_t groups = scene * sweep->groups_per_scene;
    return (groups + sweep->shards - 1 - sweep->shard) / sweep->shards * sweep->stack_count;
}

uint64_t sweep_run_of_row(const Sweep *sweep, uint64_t row)
{
    uint64_t group = row / sweep->stack_count * sweep->shards + sweep->shard;
    return group * sweep->stack_count + row % sweep->stack_count;
}

bool sweep_leaves_out(const Sweep *sweep, uint64_t run)
{
    const SweepScene *scene =
        &sweep->scenes.items[run / sweep->stack_count / sweep->groups_per_scene];
    return (scene->leaves_out != NULL && scene->leaves_out[run % sweep->stack_count]) ||
           (sweep->excluded != NULL &&
            sweep->excluded[run / sweep->stack_count / sweep->seeds] == '1');
}

uint64_t sweep_rows_run(const Sweep *sweep)
{
    uint64_t rows = sweep_rows(sweep);
    if (sweep->excluded != NULL) {
        for (uint64_t row = rows; row-- > 0;) {
            rows -= sweep_leaves_out(sweep, sweep_run_of_row(sweep, row));
        }
        return rows;
    }
    for (size_t scene = 0; scene < sweep->scenes.count; scene++) {
        const bool *leaves_out = sweep->scenes.items[scene].leaves_out;
        uint64_t own = sweep_rows_before(sweep, scene + 1) - sweep_rows_before(sweep, scene);
        for (size_t i = 0; leaves_out != NULL && i < sweep->stack_count; i++) {
            rows -= leaves_out[i] ? own / sweep->stack_count : 0;
        }
    }
    return rows;
}

/* Takes the last digit off a number in mixed radix. */
static uint64_t next_digit(uint64_t *number, uint64_t radix)
{
    uint64_t digit = *number % radix;
    *number /= radix;
    return digit;
}

void sweep_point(const Sweep *sweep, uint64_t run, SweepPoint *point)
{
    point->last_sets = NULL;
    point->last_set_count = 0;
    point->stack = next_digit(&run, sweep->stack_count);
    point->seed = sweep->first_seed + next_digit(&run, sweep->seeds);
    uint64_t sample = next_digit(&run, sweep->samples);
    size_t dimension = 0;
    for (size_t i = 0; i < sweep->axis_count; i++) {
        if (sweep->axes[i].sampled) {
            double share = sobol_at(&sweep->sobol, sample, dimension++);
            point->values[i] = axis_sample_value(&sweep->axes[i], share, &point->buffers[i]);
        }
    }
    for (size_t i = sweep->axis_count; i-- > 0;) {
        const Axis *axis = &sweep->axes[i];
        if (!axis->sampled) {
            point->values[i] = axis_grid_value(axis, run % axis->count, &point->buffers[i]);
            run /= own_levels(axis);
        }
    }
    point->scene = run;
    point->seed += sweep->scenes.items[run].seed_offset;
}

uint64_t sweep_axis_stride(const Sweep *sweep, size_t axis)
{
    uint64_t stride = sweep->seeds * sweep->samples;
    for (size_t i = axis + 1; i < sweep->axis_count; i++) {
        stride *= own_levels(&sweep->axes[i]);
    }
    return stride;
}

uint64_t sweep_level(const Sweep *sweep, uint64_t run, size_t axis)
{
    return run / sweep->stack_count / sweep_axis_stride(sweep, axis) % sweep->axes[axis].count;
}

/* A user's code may take any key, and is not loaded when only another stack's row is repeated. */
static bool takes_key(const Sweep *sweep, const Stack *stack, Role role, const char *name)
{
    const char *part = stack_part_name(sweep, stack, role);
    return stack->parts[role] != NULL ? part_has_param(stack->parts[role], name)
                                      : part != NULL && name_refers_to_code(part);
}

bool stack_ignores_key(const Sweep *sweep, const Stack *stack, const char *key)
{
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const char *name = role_key(key, role);
        if (name != NULL && stack->is_reference && role != ROLE_MODEL) {
            return true;
        }
        if (name == NULL || stack->parts[role] == NULL ||
            part_has_param(stack->parts[role], name)) {
            continue;
        }
        for (size_t i = 0; i < sweep->stack_count; i++) {
            if (!sweep->stacks[i].is_reference && takes_key(sweep, &sweep->stacks[i], role, name)) {
                return true;
            }
        }
    }
    return false;
}

/* A reference driver brings its own reaction time, so it may state conditions of its own. */
static bool is_kept_by_reference(const Stack *stack, const Override *set)
{
    return stack->is_reference && override_is_config(set) &&
           json_member(stack->config.root, set->key) != NULL;
}

bool sweep_job(const Sweep *sweep, const SweepPoint *point, Job *job, Arena *arena, Error *error)
{
    const Stack *stack = &sweep->stacks[point->stack];
    const SweepScene *scene = &sweep->scenes.items[point->scene];
    Override *overrides = ARENA_NEW(arena, Override,
                                    ROLE_COUNT + 1 + scene->set_count + sweep->set_count +
                                        sweep->axis_count + point->last_set_count);
    if (overrides == NULL) {
        return fail_memory(error);
    }
    size_t count = 0;
    static const char *const name_keys[ROLE_COUNT] = {"planner.name", "tracker.name", "model.name"};
    for (Role role = 0; role < ROLE_COUNT; role++) {
        overrides[count] =
            (Override){name_keys[role], listed_part(stack, role), part_options[role]};
        count += listed_part(stack, role) != NULL;
    }
    if (scene->label != NULL) {
        overrides[count++] = (Override){"name", scene->label, scene->label};
    }
    for (size_t i = 0; i < scene->set_count; i++) {
        overrides[count] = scene->sets[i];
        count += !is_kept_by_reference(stack, &scene->sets[i]);
    }
    for (size_t i = 0; i < sweep->set_count; i++) {
        overrides[count] = sweep->sets[i];
        count += !stack_ignores_key(sweep, stack, sweep->sets[i].key);
    }
    for (size_t i = 0; i < sweep->axis_count; i++) {
        const Axis *axis = &sweep->axes[i];
        overrides[count] = (Override){axis->key, point->values[i],
                                      axis->is_distributed ? scene->source
                                      : axis->sampled      ? "--sample"
                                                           : "--vary"};
        count += point->values[i] != NULL && !stack_ignores_key(sweep, stack, axis->key);
    }
    for (size_t i = 0; i < point->last_set_count; i++) {
        overrides[count++] = point->last_sets[i];
    }
    job->config = stack->config.root != NULL ? stack->config : job->config;
    job->overrides = overrides;
    job->override_count = count;
    job->seed = point->seed;
    return true;
}

bool sweep_prepare(const Sweep *sweep, uint64_t run, Arena *arena, Setup *setup, Error *error)
{
    SweepPoint point;
    Job job = {0};
    sweep_point(sweep, run, &point);
    return scene_load(&sweep->scenes.items[point.scene], arena, &job, error) == SCENE_LOADED &&
           sweep_job(sweep, &point, &job, arena, error) && job_prepare(&job, arena, setup, error);
}

bool sweep_preflight(const Sweep *sweep, Error *error)
{
    /* A stride that is prime, and larger than any count of runs, visits them all out of order. */
    const uint64_t stride = 1000000007;
    const uint64_t runs = sweep_runs(sweep);
    Error first = {0};
    for (uint64_t i = 0, tried = 0; i < runs && tried < 1000; i++) {
        if (sweep->excluded != NULL && sweep_leaves_out(sweep, i * stride % runs)) {
            continue;
        }
        Arena arena = {0};
        Setup setup;
        bool ready = sweep_prepare(sweep, i * stride % runs, &arena, &setup,
                                   tried++ == 0 ? &first : &(Error){0});
        bool fits = !ready || sweep->keep != KEEP_ALL ||
                    workload_check_files(&setup, sweep_rows_run(sweep), "--keep all", error);
        arena_free(&arena);
        if (ready) {
            return fits;
        }
    }
    return fail_with_faults(error, &first);
}
