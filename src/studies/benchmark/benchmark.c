#include "studies/benchmark/benchmark.h"

#include <inttypes.h>
#include <string.h>

#include "base/random.h"
#include "sweep/sweep_json.h"

static const char reference_name[] = "reference";

/* Why each stack does not fit a suite; NULL for one that does. */
typedef struct {
    const char *reasons[MAX_STACKS];
} SuiteFit;

/* The sweep of one stack over a suite. */
static Sweep sweep_of(const Suite *suite, Stack *stack)
{
    return (Sweep){.scenes = suite->scenes,
                   .stacks = stack,
                   .stack_count = 1,
                   .samples = 1,
                   .seeds = 1,
                   .shards = 1,
                   .groups_per_scene = 1};
}

static Stack reference_stack(const Suite *suite, const char *source, Arena *arena)
{
    cJSON *root = json_own(cJSON_Duplicate(suite->reference, true), arena);
    const char *name = arena_printf(arena, "%s/%s", suite->name, reference_name);
    bool whole = name != NULL && write_text(root, "name", name);
    return (Stack){.name = whole ? name : NULL,
                   .config = {.source = source, .stem = name, .root = root},
                   .is_reference = true};
}

bool benchmark_is_reference_run(const char *scenario, const char *config)
{
    size_t suite = strcspn(config, "/");
    return config[suite] == '/' && strcmp(config + suite + 1, reference_name) == 0 &&
           strncmp(scenario, config, suite + 1) == 0;
}

/* Stops at the first faulty scene, since a template's fault is in all of them. */
static bool prepare_scenes(const Suite *suite, Stack *with, const Sweep *compared, SuiteFit *fit,
                           Error *error)
{
    const Sweep sweep = sweep_of(suite, with);
    bool ready = true;
    for (size_t scene = 0; ready && scene < suite->scenes.count; scene++) {
        Arena arena = {0};
        Setup setup;
        ready = sweep_prepare(&sweep, scene, &arena, &setup, error);
        for (size_t i = 0; ready && compared != NULL && i < compared->stack_count; i++) {
            for (Role role = 0; fit->reasons[i] == NULL && role < ROLE_MODEL; role++) {
                const PartInfo *part = compared->stacks[i].parts[role];
                fit->reasons[i] = part != NULL ? part_mismatch(part, &setup.scenario) : NULL;
            }
        }
        arena_free(&arena);
    }
    return ready;
}

/* A fault in the conditions is found in a configuration, which is named after the suite. */
static bool check_suite(const Suite *suite, const Sweep *compared, SuiteFit *fit, Error *error)
{
    Arena arena = {0};
    Stack plain = {.name = "",
                   .config = {.source = suite->name,
                              .stem = "default",
                              .root = json_own(cJSON_CreateObject(), &arena)}};
    bool ready = prepare_scenes(suite, &plain, compared, fit, error);
    if (ready && suite->reference != NULL) {
        const char *source = arena_printf(&arena, "%s: reference", suite->name);
        Stack reference = reference_stack(suite, source, &arena);
        ready = source != NULL && reference.name != NULL
                    ? prepare_scenes(suite, &reference, NULL, NULL, error)
                    : fail_memory(error);
    }
    arena_free(&arena);
    return ready;
}

bool suite_check(const Suite *suite, Error *error)
{
    return check_suite(suite, NULL, NULL, error);
}

static bool load_suite(const BenchmarkRequest *request, size_t index, Arena *arena, Suite *suite,
                       Error *error)
{
    if (request->suite_count > 0) {
        return suite_load(request->suites[index], request->quick, arena, suite, error);
    }
    Builtin builtin;
    builtin_at(BUILTIN_SUITES, index, &builtin);
    const char *name = arena_text(arena, builtin.name);
    if (name == NULL) {
        return fail_memory(error);
    }
    const Document document = {.source = name,
                               .stem = name,
                               .root = json_parse(builtin.text, name, arena, error),
                               .text = builtin.text};
    return document.root != NULL && suite_read(&document, request->quick, arena, suite, error);
}

static bool fits_any_stack(const SuiteFit *fit, size_t stacks)
{
    bool fits = false;
    for (size_t i = 0; i < stacks; i++) {
        fits = fits || fit->reasons[i] == NULL;
    }
    return fits;
}

/* A built-in suite that was not named, and that no stack fits, is left out. */
static bool load_suites(const BenchmarkRequest *request, const Sweep *sweep, Arena *arena,
                        BenchmarkRecord *record, SuiteFit *fits, Error *error)
{
    size_t count = request->suite_count;
    while (request->suite_count == 0 && builtin_at(BUILTIN_SUITES, count, &(Builtin){0})) {
        count++;
    }
    if (count > MAX_SUITES) {
        return fail(error, "past the limit of %d suites at once", MAX_SUITES);
    }
    for (size_t i = 0; i < count; i++) {
        Suite *suite = &record->suites[record->count].suite;
        SuiteFit *fit = memset(&fits[record->count], 0, sizeof *fit);
        if (!load_suite(request, i, arena, suite, error) ||
            !check_suite(suite, sweep, fit, error)) {
            return false;
        }
        for (size_t k = 0; k < record->count; k++) {
            if (strcmp(record->suites[k].suite.name, suite->name) == 0) {
                return fail(error, "two suites are called '%s'; drop or rename one", suite->name);
            }
        }
        if (fits_any_stack(fit, sweep->stack_count)) {
            record->count++;
        } else if (request->suite_count > 0) {
            return fail(error, "%s: no stack fits it, as %s %s; name another suite or planner",
                        suite->name, sweep->stacks[0].name, fit->reasons[0]);
        } else {
            fail(request->notes, "note: leaving out the suite %s, which no stack fits",
                 suite->name);
        }
    }
    return record->count > 0 || fail(error, "no stack fits any suite; see 'veer list suites'");
}

static bool drop_unfit_stacks(const BenchmarkRequest *request, Sweep *sweep,
                              const BenchmarkRecord *record, SuiteFit *fits, Error *error)
{
    size_t kept = 0;
    for (size_t i = 0; i < sweep->stack_count; i++) {
        bool fits_any = false;
        for (size_t k = 0; k < record->count; k++) {
            fits[k].reasons[kept] = fits[k].reasons[i];
            fits_any = fits_any || fits[k].reasons[i] == NULL;
        }
        if (!fits_any && request->stacks_are_named) {
            return fail(
                error,
                "%s: fits none of the suites. In %s, it %s; leave it out, or name another suite",
                sweep->stacks[i].name, record->suites[0].suite.name, fits[0].reasons[i]);
        }
        sweep->stacks[kept] = sweep->stacks[i];
        kept += fits_any;
    }
    sweep->stack_count = kept;
    return true;
}

static bool add_references(Sweep *sweep, BenchmarkRecord *record, Arena *arena, Error *error)
{
    Stack *stacks = ARENA_NEW(arena, Stack, sweep->stack_count + record->count);
    if (stacks == NULL) {
        return fail_memory(error);
    }
    sweep->stacks = memcpy(stacks, sweep->stacks, sweep->stack_count * sizeof *stacks);
    for (RecordedSuite *entry = record->suites; entry < record->suites + record->count; entry++) {
        if (entry->suite.reference != NULL) {
            stacks[sweep->stack_count] = reference_stack(&entry->suite, entry->suite.name, arena);
            if ((entry->reference = stacks[sweep->stack_count++].name) == NULL) {
                return fail_memory(error);
            }
        }
    }
    return sweep->stack_count <= MAX_STACKS ||
           fail(error, "past the limit of %d stacks, with the reference drivers", MAX_STACKS);
}

static bool gather_scenes(Sweep *sweep, const BenchmarkRecord *record, const SuiteFit *fits,
                          Arena *arena, Error *error)
{
    size_t total = 0;
    for (size_t i = 0; i < record->count; i++) {
        total += record->suites[i].suite.scenes.count;
    }
    sweep->scenes = (SweepScenes){.items = ARENA_NEW(arena, SweepScene, total)};
    for (size_t i = 0; i < record->count; i++) {
        RecordedSuite *entry = &record->suites[i];
        bool *leaves_out = ARENA_NEW(arena, bool, sweep->stack_count);
        if (sweep->scenes.items == NULL || leaves_out == NULL) {
            return fail_memory(error);
        }
        for (size_t k = 0; k < sweep->stack_count; k++) {
            const Stack *stack = &sweep->stacks[k];
            leaves_out[k] =
                stack->is_reference ? stack->name != entry->reference : fits[i].reasons[k] != NULL;
        }
        entry->first_scene = sweep->scenes.count;
        sweep->scenes.ignored |= entry->suite.scenes.ignored;
        for (size_t k = 0; k < entry->suite.scenes.count; k++) {
            sweep->scenes.items[sweep->scenes.count] = entry->suite.scenes.items[k];
            sweep->scenes.items[sweep->scenes.count++].leaves_out = leaves_out;
        }
    }
    return true;
}

static bool changes_suites(const Override *set)
{
    return role_key(set->key, ROLE_PLANNER) == NULL && role_key(set->key, ROLE_TRACKER) == NULL;
}

static bool add_checksums(const Sweep *sweep, BenchmarkRecord *record, Arena *arena, Error *error)
{
    for (RecordedSuite *entry = record->suites; entry < record->suites + record->count; entry++) {
        uint64_t hash = suite_checksum(&entry->suite);
        for (const Override *set = sweep->sets; set < sweep->sets + sweep->set_count; set++) {
            if (changes_suites(set)) {
                record->is_changed = true;
                hash = hash_combine(hash_combine(hash, text_hash(set->key)), text_hash(set->value));
            }
        }
        /* The letter keeps a spreadsheet from reading it as a number. */
        if ((entry->checksum = arena_printf(arena, "x%08" PRIx64, hash >> 32)) == NULL) {
            return fail_memory(error);
        }
    }
    return true;
}

/* A stack that cannot be set up on a test would score 0 for a slip in the command. */
static bool check_stack(const Sweep *sweep, const RecordedSuite *entry, size_t index, Error *error)
{
    const Stack *stack = &sweep->stacks[index];
    uint64_t run = entry->first_scene * sweep->stack_count + index;
    bool ready = true;
    for (size_t i = 0; ready && i < entry->suite.test_count && !sweep_leaves_out(sweep, run); i++) {
        Arena arena = {0};
        Setup setup;
        ready = sweep_prepare(sweep, run, &arena, &setup, error);
        if (ready && !stack->is_reference && config_tracker(&setup.config)->place != NULL) {
            ready = fail(error,
                         "%s: the tracker %s goes round the suite's plant, so it has no place in a "
                         "benchmark; choose another, or use 'veer sweep'",
                         stack->name, config_tracker(&setup.config)->info.name);
        }
        arena_free(&arena);
        run += entry->suite.tests[i].scene_count * sweep->stack_count;
    }
    return ready;
}

static bool check_stacks(const Sweep *sweep, const BenchmarkRecord *record, Error *notes,
                         Error *error)
{
    for (size_t i = 0; i < sweep->stack_count; i++) {
        const Stack *stack = &sweep->stacks[i];
        for (size_t k = 0; k < record->count; k++) {
            if (!check_stack(sweep, &record->suites[k], i, error)) {
                return false;
            }
        }
        if (!stack->is_reference && (json_member(stack->config.root, "sim") != NULL ||
                                     json_member(stack->config.root, "model") != NULL)) {
            fail(notes, "note: %s: the suites' sim and model replace its own", stack->name);
        }
    }
    return true;
}

bool benchmark_plan(const BenchmarkRequest *request, Sweep *sweep, Arena *arena, Error *error)
{
    BenchmarkRecord record = {.suites = ARENA_NEW(arena, RecordedSuite, MAX_SUITES),
                              .quick = request->quick};
    SuiteFit *fits = ARENA_NEW(arena, SuiteFit, MAX_SUITES);
    if (record.suites == NULL || fits == NULL) {
        return fail_memory(error);
    }
    if (!load_suites(request, sweep, arena, &record, fits, error) ||
        !drop_unfit_stacks(request, sweep, &record, fits, error) ||
        !add_references(sweep, &record, arena, error) ||
        !gather_scenes(sweep, &record, fits, arena, error) ||
        !add_checksums(sweep, &record, arena, error) || !sweep_resolve(sweep, error) ||
        !check_stacks(sweep, &record, request->notes, error)) {
        return false;
    }
    sweep->benchmark = benchmark_record_write(&record, arena);
    return sweep->benchmark != NULL ? sweep_check_record(sweep, error) : fail_memory(error);
}
