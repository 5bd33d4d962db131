#include "sweep/sweep_json.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "formats/override.h"
#include "formats/run_folder.h"
#include "io/folder.h"
#include "io/input.h"
#include "io/output.h"
#include "sweep/code_files.h"
#include "sweep/out_folder.h"
#include "sweep/parameter_cases.h"

typedef struct {
    double samples, seed, seeds;
    int shard, shards;
    Keep keep;
} SweepCounts;

static const Param count_params[] = {
    PARAM_REAL(SweepCounts, samples, UNIT_NONE, 1, 1, MAX_RUNS, CHOSEN, ""),
    PARAM_REAL(SweepCounts, seed, UNIT_NONE, 0, 0, MAX_SEED, CHOSEN, ""),
    PARAM_REAL(SweepCounts, seeds, UNIT_NONE, 1, 1, MAX_RUNS, CHOSEN, ""),
    PARAM_INT(SweepCounts, shard, 0, 0, MAX_SHARDS, CHOSEN, ""),
    PARAM_INT(SweepCounts, shards, 1, 1, MAX_SHARDS, CHOSEN, ""),
    PARAM_CHOICE(SweepCounts, keep, keep_names, KEEP_NONE, CHOSEN, ""),
    PARAM_END,
};

static bool push_text(cJSON *list, const char *text)
{
    return json_push(list, cJSON_CreateString(text));
}

static bool write_sets(cJSON *list, const Override *sets, size_t count, Arena *arena)
{
    bool whole = list != NULL;
    for (size_t i = 0; whole && i < count; i++) {
        whole = push_text(list, arena_printf(arena, "%s=%s", sets[i].key, sets[i].value));
    }
    return whole;
}

/* The stacks that it leaves out are a text with a digit for each stack. */
static bool write_suite_keys(cJSON *object, const SweepScene *scene, size_t stacks, Arena *arena)
{
    char flags[MAX_STACKS + 1] = "";
    for (size_t i = 0; scene->leaves_out != NULL && i < stacks; i++) {
        flags[i] = scene->leaves_out[i] ? '1' : '0';
    }
    return write_text(object, "label", scene->label) &&
           write_sets(cJSON_AddArrayToObject(object, "set"), scene->sets, scene->set_count,
                      arena) &&
           json_put(object, "seed_offset", json_number((double)scene->seed_offset)) &&
           write_text(object, "leaves_out", flags);
}

static bool write_scene(cJSON *list, const SweepScene *scene, size_t stacks, Arena *arena)
{
    char checksum[17];
    snprintf(checksum, sizeof checksum, "%016" PRIx64, scene->checksum);
    cJSON *object = cJSON_CreateObject();
    return json_push(list, object) && write_path(object, "source", scene->source) &&
           write_path(object, "path", scene->path) && write_text(object, "text", scene->text) &&
           write_text(object, "checksum", checksum) &&
           (scene->label == NULL || write_suite_keys(object, scene, stacks, arena));
}

static bool write_stack(cJSON *list, const Stack *stack)
{
    const Document *config = &stack->config;
    cJSON *object = cJSON_CreateObject();
    return json_push(list, object) && write_text(object, "name", stack->name) &&
           write_text(object, "planner", stack->planner) &&
           write_text(object, "tracker", stack->tracker) &&
           write_text(object, "model", stack->model) &&
           write_text(object, "source", config->source) &&
           write_text(object, "stem", config->stem) &&
           (!stack->is_reference || json_put(object, "reference", cJSON_CreateTrue())) &&
           (stack->code == NULL || json_put(object, "code", json_exact_copy(stack->code))) &&
           (config->root == NULL || json_put(object, "config", json_exact_copy(config->root)));
}

static bool write_lists(cJSON *root, const Sweep *sweep, Arena *arena)
{
    cJSON *command = cJSON_AddArrayToObject(root, "command");
    cJSON *scenes = cJSON_AddArrayToObject(root, "scenarios");
    cJSON *stacks = cJSON_AddArrayToObject(root, "stacks");
    cJSON *sets = cJSON_AddArrayToObject(root, "set");
    cJSON *axes[] = {cJSON_AddArrayToObject(root, "vary"), cJSON_AddArrayToObject(root, "sample")};
    bool whole = true;
    for (const char *const *word = sweep->command; *word != NULL; word++) {
        whole = whole && push_text(command, *word);
    }
    for (size_t i = 0; i < sweep->scenes.count; i++) {
        whole = whole && write_scene(scenes, &sweep->scenes.items[i], sweep->stack_count, arena);
    }
    for (size_t i = 0; i < sweep->stack_count; i++) {
        whole = whole && write_stack(stacks, &sweep->stacks[i]);
    }
    whole = whole && write_sets(sets, sweep->sets, sweep->set_count, arena);
    for (const Axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
        whole = whole && (axis->is_distributed || push_text(axes[axis->sampled], axis->spec));
    }
    return whole;
}

/* NULL when out of memory. */
static const char *record_text(const Sweep *sweep, Arena *arena)
{
    const SweepCounts counts = {(double)sweep->samples, (double)sweep->first_seed,
                                (double)sweep->seeds,   (int)sweep->shard,
                                (int)sweep->shards,     sweep->keep};
    bool has_baseline = sweep->baseline < sweep->stack_count;
    cJSON *root = json_own(cJSON_CreateObject(), arena);
    bool whole =
        json_put(root, "format", json_number(FORMAT_VERSION)) &&
        write_text(root, "version", sweep->version) && write_lists(root, sweep, arena) &&
        write_params(root, count_params, &counts) &&
        write_text(root, "baseline", has_baseline ? sweep->stacks[sweep->baseline].name : NULL) &&
        (sweep->distribution == NULL ||
         json_put(root, "distribution", json_exact_copy(sweep->distribution))) &&
        write_text(root, "excluded", sweep->excluded) &&
        (sweep->benchmark == NULL ||
         json_put(root, "benchmark", json_exact_copy(sweep->benchmark)));
    return whole ? json_print(root, arena) : NULL;
}

bool sweep_check_record(const Sweep *sweep, Error *error)
{
    Arena arena = {0};
    const char *text = record_text(sweep, &arena);
    bool is_readable = text != NULL && strlen(text) < INPUT_MAX_BYTES &&
                       json_parse(text, SWEEP_FILE, &arena, &(Error){0}) != NULL;
    bool is_whole = text != NULL;
    arena_free(&arena);
    return is_readable || (is_whole ? fail(error,
                                           "%zu such scenes are past the limits of " SWEEP_FILE
                                           ", which holds them; run fewer at once",
                                           sweep->scenes.count)
                                    : fail_memory(error));
}

bool sweep_save(const Sweep *sweep, const char *folder, Error *error)
{
    Arena arena = {0};
    const char *text = record_text(sweep, &arena);
    bool saved = text != NULL ? output_text(folder, SWEEP_FILE, text, error) : fail_memory(error);
    arena_free(&arena);
    return saved;
}

/* A list of text that ends with NULL. */
static const char **read_words(const Reader *reader, const cJSON *root, const char *key,
                               size_t *count)
{
    const cJSON *list = json_member(root, key);
    *count = read_list(reader, list, AT_KEY(NULL, key), SIZE_MAX);
    const char **words = reader_alloc(reader, *count + 1, sizeof *words);
    const cJSON *item = words != NULL && *count > 0 ? list->child : NULL;
    for (*count = 0; item != NULL; item = item->next) {
        if (cJSON_IsString(item)) {
            words[(*count)++] = item->valuestring;
        } else {
            read_fault(reader, AT_KEY(NULL, key), "expected a list of text");
        }
    }
    return words;
}

static const Override *read_sets(const Reader *reader, const cJSON *object, const char *option,
                                 size_t *count)
{
    const char **words = read_words(reader, object, "set", count);
    Override *sets = reader_alloc(reader, *count, sizeof *sets);
    for (size_t i = 0; sets != NULL && i < *count; i++) {
        override_parse(words[i], option, reader->arena, &sets[i], reader->error);
    }
    return sets;
}

static void read_suite_keys(const Reader *reader, const cJSON *item, const KeyPath *path,
                            size_t stacks, SweepScene *scene)
{
    const char *flags = read_text(reader, item, path, "leaves_out", "");
    bool *leaves_out = reader_alloc(reader, stacks, sizeof *leaves_out);
    for (size_t i = 0; leaves_out != NULL && i < stacks && flags[i] != '\0'; i++) {
        leaves_out[i] = flags[i] == '1';
    }
    scene->leaves_out = leaves_out;
    scene->sets = read_sets(reader, item, scene->label, &scene->set_count);
    double offset = cJSON_GetNumberValue(json_member(item, "seed_offset"));
    scene->seed_offset = (uint64_t)clamp(given_or(offset, 0), 0, MAX_RUNS);
}

static void read_scenes(const Reader *reader, const cJSON *list, size_t stacks, SweepScenes *scenes)
{
    const KeyPath *path = AT_KEY(NULL, "scenarios");
    size_t count = read_list(reader, list, path, MAX_RUNS);
    scenes->items = reader_alloc(reader, count, sizeof *scenes->items);
    const cJSON *item = scenes->items != NULL && count > 0 ? list->child : NULL;
    for (; item != NULL; item = item->next) {
        SweepScene *scene = &scenes->items[scenes->count++];
        *scene = (SweepScene){
            .source = read_path(reader, item, path, "source", ""),
            .path = read_path(reader, item, path, "path", NULL),
            .text = read_text(reader, item, path, "text", NULL),
            .checksum = strtoull(read_text(reader, item, path, "checksum", "0"), NULL, 16),
            .label = read_text(reader, item, path, "label", NULL),
        };
        if (scene->label != NULL) {
            read_suite_keys(reader, item, path, stacks, scene);
        }
    }
}

static void read_stacks(const Reader *reader, const cJSON *root, Sweep *sweep)
{
    const KeyPath *path = AT_KEY(NULL, "stacks");
    const cJSON *list = json_member(root, "stacks");
    const char *baseline = read_text(reader, root, NULL, "baseline", NULL);
    size_t count = sweep->baseline = read_list(reader, list, path, MAX_STACKS);
    sweep->stacks = reader_alloc(reader, count, sizeof *sweep->stacks);
    const cJSON *item = sweep->stacks != NULL && count > 0 ? list->child : NULL;
    for (; item != NULL; item = item->next, sweep->stack_count++) {
        Stack *stack = &sweep->stacks[sweep->stack_count];
        stack->name = read_text(reader, item, path, "name", "");
        stack->planner = read_text(reader, item, path, "planner", NULL);
        stack->tracker = read_text(reader, item, path, "tracker", NULL);
        stack->model = read_text(reader, item, path, "model", NULL);
        stack->is_reference = cJSON_IsTrue(json_member(item, "reference"));
        stack->code = json_member(item, "code");
        stack->config.root = json_member(item, "config");
        stack->config.source = read_text(reader, item, path, "source", NULL);
        stack->config.stem = read_text(reader, item, path, "stem", NULL);
        if (stack->config.root != NULL &&
            (stack->config.source == NULL || stack->config.stem == NULL)) {
            read_fault(reader, path, "a configuration has lost its name");
        }
        if (baseline != NULL && strcmp(baseline, stack->name) == 0) {
            sweep->baseline = sweep->stack_count;
        }
    }
}

static void read_changes(const Reader *reader, const cJSON *root, Sweep *sweep)
{
    sweep->sets = read_sets(reader, root, "--set", &sweep->set_count);
    for (int sampled = 0; sampled < 2; sampled++) {
        size_t count = 0;
        const char **words = read_words(reader, root, sampled ? "sample" : "vary", &count);
        sweep_add_axes(sweep, words, count, sampled, reader->arena, reader->error);
    }
    if (json_member(root, "distribution") != NULL) {
        sweep_add_distribution(sweep, json_member(root, "distribution"), reader);
    }
    sweep->excluded = cJSON_GetStringValue(json_member(root, "excluded"));
}

bool sweep_load(const char *folder, Arena *arena, Sweep *sweep, Error *error)
{
    static const char *const others[] = {
        "format", "version",  "command",   "scenarios",    "stacks",   "set", "vary",
        "sample", "baseline", "benchmark", "distribution", "excluded", NULL};
    char path[PATH_MAX];
    Document document;
    if (!folder_has(folder, SWEEP_FILE) && folder_has(folder, SEARCH_FILE)) {
        return fail(error,
                    "%s: holds a search, and not a sweep. To repeat one of the runs that it kept, "
                    "give its runs/NUMBER/run.json to 'veer run'",
                    folder);
    }
    if (!folder_has(folder, SWEEP_FILE)) {
        return fail(error, "%s: has no " SWEEP_FILE "; name the --out folder of a sweep", folder);
    }
    if (!path_join(path, folder, SWEEP_FILE, error) ||
        !document_load(path, BUILTIN_CONFIGS, "sweep", arena, &document, error)) {
        return false;
    }
    const Reader reader = {.source = path, .arena = arena, .error = error};
    const cJSON *root = document.root;
    int faults = error->count;
    SweepCounts counts;
    if (!read_format(&reader, root, NULL) ||
        !read_params(&reader, root, NULL, count_params, &counts, others)) {
        return false;
    }
    size_t words = 0;
    *sweep = (Sweep){
        .command = read_words(&reader, root, "command", &words),
        .samples = (uint64_t)counts.samples,
        .first_seed = (uint64_t)counts.seed,
        .seeds = (uint64_t)counts.seeds,
        .shard = (uint64_t)counts.shard,
        .shards = (uint64_t)counts.shards,
        .keep = counts.keep,
        .benchmark = json_member(root, "benchmark"),
    };
    sweep->version = read_text(&reader, root, NULL, "version", "unknown");
    read_stacks(&reader, root, sweep);
    read_scenes(&reader, json_member(root, "scenarios"), sweep->stack_count, &sweep->scenes);
    read_changes(&reader, root, sweep);
    if (words == 0 || sweep->scenes.count == 0 || sweep->stack_count == 0 ||
        sweep->shard >= sweep->shards) {
        read_fault(&reader, NULL, "is not as veer wrote it; restore it, or run the sweep anew");
    }
    return error->count == faults && sweep_count(sweep, error) &&
           (sweep->excluded == NULL || strlen(sweep->excluded) == sweep_cases(sweep) ||
            read_fault(&reader, AT_KEY(NULL, "excluded"),
                       "is not as veer wrote it; restore it, or run the sweep anew"));
}

static bool same_text(const char *a, const char *b)
{
    return a == NULL || b == NULL ? a == b : strcmp(a, b) == 0;
}

static bool same_stack(const Stack *a, const Stack *b)
{
    return same_text(a->name, b->name) && same_text(a->planner, b->planner) &&
           same_text(a->tracker, b->tracker) && same_text(a->model, b->model) &&
           (a->config.root == NULL ? b->config.root == NULL
                                   : cJSON_Compare(a->config.root, b->config.root, true) &&
                                         same_text(a->config.stem, b->config.stem));
}

const char *sweep_difference(const Sweep *a, const Sweep *b)
{
    bool scenes = a->scenes.count == b->scenes.count;
    for (size_t i = 0; scenes && i < a->scenes.count; i++) {
        scenes =
            a->scenes.items[i].checksum == b->scenes.items[i].checksum &&
            same_text(path_name(a->scenes.items[i].source), path_name(b->scenes.items[i].source));
    }
    bool stacks = a->stack_count == b->stack_count;
    const char *code = NULL;
    for (size_t i = 0; stacks && i < a->stack_count; i++) {
        code = code != NULL ? code : code_files_difference(a->stacks[i].code, b->stacks[i].code);
        stacks = same_stack(&a->stacks[i], &b->stacks[i]);
    }
    bool sets = a->set_count == b->set_count;
    for (size_t i = 0; sets && i < a->set_count; i++) {
        sets = same_text(a->sets[i].key, b->sets[i].key) &&
               same_text(a->sets[i].value, b->sets[i].value);
    }
    bool axes = a->axis_count == b->axis_count && a->samples == b->samples &&
                same_text(a->excluded, b->excluded);
    for (size_t i = 0; axes && i < a->axis_count; i++) {
        axes = same_text(a->axes[i].spec, b->axes[i].spec);
    }
    bool seeds = a->first_seed == b->first_seed && a->seeds == b->seeds;
    bool suites = a->benchmark == NULL ? b->benchmark == NULL
                                       : cJSON_Compare(a->benchmark, b->benchmark, true);
    return !suites   ? "the suites, or --quick"
           : !scenes ? "the scenarios"
           : !stacks ? "the planners or configurations"
           : !sets   ? "--set, --tracker or --model"
           : !axes   ? "--vary, --sample or --samples"
           : !seeds  ? "--seed or --seeds"
                     : code;
}
