#include "cli/sweep_request.h"

#include <string.h>

#include "formats/config_json.h"
#include "sim/own_parts.h"
#include "sweep/code_files.h"

const Option planners_option = {"--planner", "A,B,...", "planners, which share one configuration",
                                true};
const Option trackers_option = {"--tracker", "A,B,...", "trackers, each with every planner", true};
const Option models_option = {"--model", "A,B,...", "vehicle models, each with every tracker",
                              true};
const Option configs_option = {"--config", "C", "configuration: a file or a built-in name", true};
const Option baseline_option = {"--baseline", "A", "measure the others against this one", false};
const Option vary_option = {"--vary", "KEY=VALUES", "a grid over A,B,C or LO:HI:STEP", true};
const Option sample_option = {"--sample", "KEY=LO:HI",
                              "Sobol samples of a range; :1 for whole numbers", true};
const Option samples_option = {"--samples", "N", "how many of those (default 100)", false};
const Option seeds_option = {"--seeds", "N", "repeat each run with N seeds, from --seed up", false};
const Option shard_option = {"--shard", "I/N", "run only part I of N, counting from 0", false};
const Option keep_option = {"--keep", "WHICH", "runs whose files are kept: none, failures or all",
                            false};

enum {
    DEFAULT_SAMPLES = 100
};

static const char *config_name(const Document *config)
{
    const char *stated = cJSON_GetStringValue(json_member(config->root, "name"));
    return stated != NULL ? stated : config->stem;
}

/* A copy of a configuration often keeps its name; then the file's own tells them apart. */
static bool load_configs(const Arguments *arguments, Words names, Document *configs, Error *error)
{
    for (size_t i = 0; i < names.count; i++) {
        if (!config_load(names.items[i], arguments->arena, &configs[i], error) ||
            !allow_code_of(arguments, &configs[i], error)) {
            return false;
        }
        for (size_t k = 0; k < i; k++) {
            if (strcmp(config_name(&configs[k]), config_name(&configs[i])) == 0) {
                cJSON_DeleteItemFromObject(configs[k].root, "name");
                cJSON_DeleteItemFromObject(configs[i].root, "name");
            }
        }
    }
    return true;
}

/* By what tells it from the others: CONFIG/PLANNER/TRACKER/MODEL, or some of those. */
static bool name_stack(Stack *stack, size_t configs, size_t planners, Arena *arena)
{
    const char *config = stack->config.root != NULL ? config_name(&stack->config) : "default";
    bool has_others = stack->tracker != NULL || stack->model != NULL;
    const char *const parts[] = {planners > 1 || !has_others ? stack->planner : NULL,
                                 stack->tracker, stack->model};
    stack->name = configs > 1 || (stack->planner == NULL && !has_others) ? config : NULL;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (parts[i] == NULL) {
            continue;
        }
        const char *shown = name_shown(parts[i], arena);
        stack->name = stack->name != NULL && shown != NULL
                          ? arena_printf(arena, "%s/%s", stack->name, shown)
                          : shown;
        if (stack->name == NULL) {
            return false;
        }
    }
    return stack->name != NULL;
}

/* Takes the last digit off a stack's number, and returns the name that it stands for. */
static const char *next_name(Words names, size_t *number)
{
    size_t count = names.count > 0 ? names.count : 1;
    size_t digit = *number % count;
    *number /= count;
    return names.count > 0 ? names.items[digit] : NULL;
}

/* One tracker or model is among the sweep's sets, as it holds for every stack. */
static bool read_part_lists(const Arguments *arguments, Words lists[ROLE_COUNT], Error *error)
{
    const Option *const options[ROLE_COUNT] = {&planners_option, &trackers_option, &models_option};
    for (Role role = 0; role < ROLE_COUNT; role++) {
        if (!read_part_names(arguments, options[role], &lists[role], error)) {
            return false;
        }
        lists[role].count -= role != ROLE_PLANNER && lists[role].count == 1;
    }
    return true;
}

static bool read_stacks(const Arguments *arguments, Sweep *sweep, Error *error)
{
    Arena *arena = arguments->arena;
    Words names = option_values(arguments, &configs_option);
    Words lists[ROLE_COUNT];
    if (!read_part_lists(arguments, lists, error)) {
        return false;
    }
    double count = greater((double)names.count, 1);
    for (Role role = 0; role < ROLE_COUNT; role++) {
        count *= greater((double)lists[role].count, 1);
    }
    if (count > MAX_STACKS) {
        return fail(error, "past the limit of %d planners and configurations at once", MAX_STACKS);
    }
    sweep->stack_count = (size_t)count;
    Document *configs = ARENA_NEW(arena, Document, names.count + 1);
    sweep->stacks = ARENA_NEW(arena, Stack, sweep->stack_count);
    if (configs == NULL || sweep->stacks == NULL) {
        return fail_memory(error);
    }
    if (!load_configs(arguments, names, configs, error)) {
        return false;
    }
    for (size_t i = 0; i < sweep->stack_count; i++) {
        Stack *stack = &sweep->stacks[i];
        size_t number = i;
        stack->model = next_name(lists[ROLE_MODEL], &number);
        stack->tracker = next_name(lists[ROLE_TRACKER], &number);
        stack->planner = next_name(lists[ROLE_PLANNER], &number);
        stack->config = configs[number];
        if (!name_stack(stack, names.count, lists[ROLE_PLANNER].count, arena)) {
            return fail_memory(error);
        }
        for (const Stack *other = sweep->stacks; other < stack; other++) {
            if (strcmp(other->name, stack->name) == 0) {
                return fail(error, "two of those compared are called '%s'; drop or rename one",
                            stack->name);
            }
        }
    }
    return true;
}

bool read_baseline(const Arguments *arguments, Sweep *sweep, Error *error)
{
    const char *name = option_value(arguments, &baseline_option);
    Suggestion suggestion = {.typed = name};
    size_t matches = 0;
    sweep->baseline = sweep->stack_count;
    for (size_t i = 0; name != NULL && i < sweep->stack_count; i++) {
        const Stack *stack = &sweep->stacks[i];
        const PartInfo *planner = stack->parts[ROLE_PLANNER];
        if (text_same(stack->name, name)) {
            sweep->baseline = i;
            return true;
        }
        if ((stack->config.source != NULL && strcmp(stack->config.source, name) == 0) ||
            (planner != NULL && text_same(planner->name, name))) {
            sweep->baseline = i;
            matches++;
        }
        suggestion_offer(&suggestion, stack->name);
    }
    return name == NULL || matches == 1 ||
           fail(error, "--baseline %s: is not one of those compared; %s", name,
                suggestion_advice(&suggestion));
}

static bool read_shard(const Arguments *arguments, Sweep *sweep, Error *error)
{
    const char *text = option_value(arguments, &shard_option);
    double index = 0;
    double count = 1;
    const char *slash = text != NULL ? number_scan(text, &index) : NULL;
    if (text != NULL && (slash == NULL || *slash != '/' || !number_parse(slash + 1, &count) ||
                         index != floor(index) || count != floor(count) || index < 0 ||
                         index >= count || count > MAX_SHARDS)) {
        return fail(error, "--shard %s: expected I/N with I from 0 to N-1 and N up to %d, as 0/3",
                    text, MAX_SHARDS);
    }
    sweep->shard = (uint64_t)index;
    sweep->shards = (uint64_t)count;
    return true;
}

static bool read_variations(const Arguments *arguments, Sweep *sweep, Error *error)
{
    Words varied = option_values(arguments, &vary_option);
    Words sampled = option_values(arguments, &sample_option);
    if (sampled.count == 0 && option_given(arguments, &samples_option)) {
        return fail(error, "--samples needs a --sample KEY=LO:HI; to repeat runs, use --seeds");
    }
    sweep->samples = sampled.count > 0 ? DEFAULT_SAMPLES : 1;
    sweep->seeds = 1;
    return sweep_add_axes(sweep, varied.items, varied.count, false, arguments->arena, error) &&
           sweep_add_axes(sweep, sampled.items, sampled.count, true, arguments->arena, error) &&
           option_count(arguments, &samples_option, 1, MAX_RUNS, &sweep->samples, error) &&
           option_count(arguments, &seeds_option, 1, MAX_RUNS, &sweep->seeds, error) &&
           read_seed(arguments, &sweep->first_seed, error);
}

/* Once for each version in a row, since a folder may hold thousands of records. */
static void warn_of_versions(const SweepScenes *scenes)
{
    const char *said = "";
    for (const SweepScene *scene = scenes->items; scene < scenes->items + scenes->count; scene++) {
        if (scene->other_version != NULL && strcmp(scene->other_version, said) != 0) {
            say_other_version(scene->source, scene->other_version);
            said = scene->other_version;
        }
    }
}

static void warn_of_units(const Sweep *sweep)
{
    for (const Axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
        const char *unit = axis_unshared_unit(axis);
        if (unit != NULL) {
            say("--vary %s: warning: only the last value is in %s, the rest in SI; give each its "
                "unit",
                axis->spec, unit);
        }
    }
}

/* Else the tables would show one planner's runs under another's name. */
static bool check_planner_is_named_once(const Arguments *arguments, Sweep *sweep, Error *error)
{
    for (size_t i = 0;
         option_given(arguments, &planners_option) && i < sweep->set_count + sweep->axis_count;
         i++) {
        bool is_set = i < sweep->set_count;
        const char *key = is_set ? sweep->sets[i].key : sweep->axes[i - sweep->set_count].key;
        if (!text_same(key, "planner.name") && !text_same(key, "planner")) {
            continue;
        }
        if (!is_set || sweep->stack_count > 1) {
            return fail(error, "%s %s: replaces the planners of --planner; give one of the two",
                        is_set ? "--set" : "--vary", key);
        }
        sweep->stacks[0].name = name_shown(sweep->sets[i].value, arguments->arena);
        if (sweep->stacks[0].name == NULL) {
            return fail_memory(error);
        }
    }
    return true;
}

/* The same for several trackers or models. */
static bool check_lists_stand(const Sweep *sweep, Error *error)
{
    const Stack *stack = &sweep->stacks[0];
    const char *const listed[ROLE_COUNT] = {NULL, stack->tracker, stack->model};
    for (Role role = 0; role < ROLE_COUNT; role++) {
        const char *key = roles[role].key;
        if (listed[role] != NULL && stack_part_name(sweep, stack, role) != listed[role]) {
            return fail(error,
                        "a --set or --vary of %s replaces the %ss of --%s; give one of the two",
                        key, key, key);
        }
    }
    return true;
}

static bool renames_scenarios(const Sweep *sweep)
{
    static const char *const keys[] = {"name", "scenario.name", NULL};
    bool found = false;
    for (size_t i = 0; i < sweep->set_count; i++) {
        found = found || text_index(keys, sweep->sets[i].key) >= 0;
    }
    return found;
}

bool read_sweep_options(const Arguments *arguments, Sweep *sweep, Error *error)
{
    *sweep = (Sweep){.version = VEER_VERSION, .command = arguments->line};
    Job shared = {0};
    int keep = KEEP_NONE;
    if (!read_stacks(arguments, sweep, error) || !read_overrides(arguments, NULL, &shared, error) ||
        !read_variations(arguments, sweep, error) || !read_shard(arguments, sweep, error) ||
        !option_choice(arguments, &keep_option, keep_names, &keep, error)) {
        return false;
    }
    sweep->sets = shared.overrides;
    sweep->set_count = shared.override_count;
    sweep->keep = (Keep)keep;
    for (size_t i = 0; i < sweep->stack_count; i++) {
        if (!code_files(sweep, &sweep->stacks[i], arguments->arena, &sweep->stacks[i].code)) {
            return fail_memory(error);
        }
    }
    return check_lists_stand(sweep, error);
}

bool read_sweep(const Arguments *arguments, Sweep *sweep, Error *error)
{
    if (!read_sweep_options(arguments, sweep, error) ||
        !scenes_gather(arguments->operands.items, arguments->operands.count, arguments->arena,
                       &sweep->scenes, error)) {
        return false;
    }
    say_ignored(sweep->scenes.ignored);
    say_xosc_left_out(sweep->scenes.xosc_left_out);
    warn_of_versions(&sweep->scenes);
    warn_of_units(sweep);
    return scenes_tell_apart(&sweep->scenes, renames_scenarios(sweep), error) &&
           check_planner_is_named_once(arguments, sweep, error) && sweep_resolve(sweep, error) &&
           read_baseline(arguments, sweep, error);
}
