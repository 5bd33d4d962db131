#include "studies/benchmark/test_plan.h"

#include <stdlib.h>
#include <string.h>

#include "formats/override.h"
#include "formats/run_folder.h"
#include "formats/scenario_source.h"
#include "io/input.h"
#include "io/json_compact.h"
#include "io/xml.h"
#include "studies/benchmark/family_case.h"
#include "studies/generate/generate.h"

enum {
    MAX_TEST_SETS = 256,
    MAX_CANDIDATES = 1000000
};

const Param test_params[] = {
    PARAM_INT(TestSettings, samples, 0, 0, MAX_SUITE_SCENES, CHOSEN,
              "Sobol points over the parameters given as LO:HI, at each point of the grid"),
    PARAM_INT(TestSettings, count, 20, 1, MAX_SUITE_SCENES, CHOSEN, "scenes of the family"),
    PARAM_REAL(TestSettings, seed, UNIT_NONE, 0, 0, MAX_SEED, CHOSEN, "seed of the family"),
    PARAM_END,
};

/* A file beside the suite wins over a built-in, but a built-in suite reads no file. */
static const char *operand_of(const TestPlan *plan, const cJSON *name, const KeyPath *path)
{
    const Reader *reader = plan->reader;
    const char *text = cJSON_GetStringValue(name);
    if (text == NULL || text[0] == '\0') {
        read_fault(reader, path, "expected a scenario: an object, or a name or a list of names");
        return NULL;
    }
    const char *beside = path_beside(plan->suite->source, text, reader->arena);
    if (beside == NULL) {
        fail_memory(reader->error);
        return NULL;
    }
    if (plan->suite->path != NULL && strcmp(beside, "-") != 0 &&
        (path_is_regular(beside) || path_is_folder(beside))) {
        return beside;
    }
    if (!builtin_find(BUILTIN_SCENARIOS, text, &(Builtin){0})) {
        read_fault(reader, path,
                   "%.200s is no file or folder beside the suite, none of its templates, and no "
                   "built-in scenario",
                   text);
        return NULL;
    }
    return text;
}

static bool read_files(TestPlan *plan, const cJSON *names, const KeyPath *path)
{
    const Reader *reader = plan->reader;
    bool is_list = cJSON_IsArray(names) && names->child != NULL;
    size_t count = is_list ? read_list(reader, names, path, MAX_SUITE_SCENES) : 1;
    const char **operands = reader_alloc(reader, count, sizeof *operands);
    const cJSON *name = is_list ? names->child : names;
    for (size_t i = 0; operands != NULL && i < count; i++, name = name->next) {
        if ((operands[i] = operand_of(plan, name, is_list ? AT_INDEX(path, i) : path)) == NULL) {
            return false;
        }
    }
    bool found = operands != NULL && count > 0 &&
                 scenes_gather(operands, count, reader->arena, &plan->files, reader->error);
    plan->source_count = plan->files.count;
    return found;
}

static bool read_source(TestPlan *plan)
{
    const Reader *reader = plan->reader;
    const cJSON *scenario = json_member(plan->json, "scenario");
    plan->family = read_text(reader, plan->json, plan->path, "family", NULL);
    if ((plan->family != NULL) == (scenario != NULL)) {
        return read_fault(reader, plan->path, "expected either a `scenario` or a `family`");
    }
    bool has_case = json_member(plan->json, "case") != NULL;
    if (has_case && (plan->family == NULL || !family_takes_cases(plan->family))) {
        return read_fault(reader, AT_KEY(plan->path, "case"),
                          "goes only with the families of R157 and with clutter; drop it");
    }
    plan->source_count = plan->family != NULL && !has_case ? (size_t)plan->settings.count : 1;
    if (plan->family != NULL && !has_case) {
        return true;
    }
    if (json_member(plan->json, "count") != NULL || json_member(plan->json, "seed") != NULL) {
        return read_fault(reader, plan->path,
                          "`count` and `seed` go with a `family` that has no `case`; drop them");
    }
    const char *name = cJSON_GetStringValue(scenario);
    const cJSON *named =
        name != NULL ? json_member(json_member(plan->suite->root, "templates"), name) : NULL;
    plan->template_name = named != NULL ? named->string : NULL;
    plan->scenario = named != NULL ? named : cJSON_IsObject(scenario) ? scenario : NULL;
    return has_case || plan->scenario != NULL ||
           read_files(plan, scenario, AT_KEY(plan->path, "scenario"));
}

static bool define_all(const Reader *reader, const cJSON *object, const KeyPath *path,
                       TemplateValues *values)
{
    int faults = reader->error->count;
    size_t count = read_members(reader, object, path, MAX_TEMPLATE_NAMES);
    for (const cJSON *item = count > 0 ? object->child : NULL; item != NULL; item = item->next) {
        const KeyPath *place = AT_KEY(path, item->string);
        double number = template_number(reader, item, place, values);
        if (isnan(number) || !template_define(reader, place, values, item->string, number, NULL)) {
            return false;
        }
    }
    return reader->error->count == faults;
}

/* The suite's constants, the point's parameters, and what the test derives from them. */
static bool values_at(const TestPlan *plan, const Reader *reader, uint64_t point,
                      TemplateValues *values, const char **texts)
{
    values->count = 0;
    return define_all(reader, json_member(plan->suite->root, "constants"),
                      AT_KEY(NULL, "constants"), values) &&
           parameter_grid_point(reader, AT_KEY(plan->path, "parameters"), &plan->grid,
                                point % plan->grid.points, values, texts) &&
           define_all(reader, json_member(plan->json, "derived"), AT_KEY(plan->path, "derived"),
                      values);
}

/* 1 or 0 for one of the test's conditions, or NAN on a fault. */
static double condition(const TestPlan *plan, const Reader *reader, const char *key,
                        const TemplateValues *values, bool fallback)
{
    const cJSON *node = json_member(plan->json, key);
    double number =
        node != NULL ? template_number(reader, node, AT_KEY(plan->path, key), values) : fallback;
    return isnan(number) ? number : number != 0;
}

static bool list_points(TestPlan *plan)
{
    double candidates = (double)plan->source_count * (double)plan->grid.points;
    if (candidates > MAX_CANDIDATES) {
        return read_fault(plan->reader, plan->path, "%.4g combinations are past the limit of %d",
                          candidates, MAX_CANDIDATES);
    }
    size_t room = 0;
    for (uint64_t point = 0; point < (uint64_t)candidates && plan->count <= MAX_SUITE_SCENES;
         point++) {
        Arena scratch = {0};
        Reader reader = *plan->reader;
        reader.arena = &scratch;
        TemplateValues values;
        const char *texts[MAX_TEST_PARAMETERS];
        double kept = values_at(plan, &reader, point, &values, texts)
                          ? condition(plan, &reader, "where", &values, true)
                          : NAN;
        arena_free(&scratch);
        if (isnan(kept)) {
            return false;
        }
        plan->points =
            arena_grow(plan->reader->arena, plan->points, plan->count, &room, sizeof *plan->points);
        if (plan->points == NULL) {
            return fail_memory(reader.error);
        }
        plan->points[plan->count] = point;
        plan->count += kept != 0;
    }
    return plan->count > 0 ||
           read_fault(plan->reader, AT_KEY(plan->path, "where"), "holds for no scene; loosen it");
}

/* As "3-5, 9". */
static bool read_unsolved(TestPlan *plan)
{
    const char *rest = read_text(plan->reader, plan->json, plan->path, "unsolved", "");
    plan->is_unsolved = reader_alloc(plan->reader, plan->count, sizeof(bool));
    while (plan->is_unsolved != NULL && *(rest += strspn(rest, ", ")) != '\0') {
        char *end = NULL;
        unsigned long first = strtoul(rest, &end, 10);
        unsigned long last = end > rest && *end == '-' ? strtoul(end + 1, &end, 10) : first;
        if (end == rest || end[-1] == '-' || first > last || last >= plan->count) {
            return read_fault(plan->reader, AT_KEY(plan->path, "unsolved"),
                              "expected numbers of scenes from 0 to %zu, as \"3-5, 9\"",
                              plan->count - 1);
        }
        while (first <= last) {
            plan->is_unsolved[first++] = true;
        }
        rest = end;
    }
    return plan->is_unsolved != NULL;
}

bool test_plan_read(TestPlan *plan, SuiteTest *test)
{
    static const char *const keys[] = {"name",    "description", "scenario", "family", "parameters",
                                       "derived", "where",       "set",      "sim",    "model",
                                       "witness", "unsolved",    "case",     NULL};
    const Reader *reader = plan->reader;
    if (!read_params(reader, plan->json, plan->path, test_params, &plan->settings, keys) ||
        !read_source(plan) ||
        !parameter_grid_read(reader, json_member(plan->json, "parameters"),
                             AT_KEY(plan->path, "parameters"), (uint64_t)plan->settings.samples,
                             &plan->grid) ||
        !list_points(plan) || !read_unsolved(plan)) {
        return false;
    }
    test->description = read_text(reader, plan->json, plan->path, "description", NULL);
    test->parameters = reader_alloc(reader, plan->grid.count + 1, sizeof *test->parameters);
    for (size_t i = 0; test->parameters != NULL && i < plan->grid.count; i++) {
        test->parameters[test->parameter_count++] = plan->grid.parameters[i].name;
    }
    if (test->parameters != NULL && plan->source_count > 1) {
        test->parameters[test->parameter_count++] = "scenario";
    }
    return test->parameters != NULL;
}

/* Making one scene: `reader` has an arena for the work, and the plan's holds what lasts. */
typedef struct {
    const TestPlan *plan;
    Reader reader;
    TemplateValues values;
    SweepScene *scene;
} SceneMaker;

/* `file` is the one that the text was made from, if any: a road that it names counts from there. */
static bool keep_text(const SceneMaker *maker, const char *text, const char *file)
{
    const bool names_files = file != NULL && text != NULL && scenario_may_name_files(text);
    const char *path =
        names_files ? arena_adopt(maker->plan->reader->arena, realpath(file, NULL), free) : NULL;
    maker->scene->source = maker->scene->label;
    maker->scene->path = path;
    maker->scene->text = text != NULL ? arena_text(maker->plan->reader->arena, text) : NULL;
    maker->scene->checksum =
        text != NULL
            ? scenario_source_checksum(&(Document){.source = "", .path = path, .text = text})
            : 0;
    return maker->scene->text != NULL || fail_memory(maker->reader.error);
}

static bool fill_scene(const SceneMaker *maker, const Document *from, const cJSON *scenario,
                       const KeyPath *path)
{
    Reader reader = maker->reader;
    reader.source = from->source;
    if (!cJSON_IsObject(scenario)) {
        return read_fault(&reader, path, "expected a scenario, which is an object");
    }
    const cJSON *filled = template_fill(&reader, scenario, path, &maker->values);
    return filled != NULL && keep_text(maker, json_print_line(filled, reader.arena), from->path);
}

/* A file with no placeholder stays a file, which may be large. */
static bool take_file(const SceneMaker *maker, const SweepScene *file)
{
    Job job = {0};
    const char *label = maker->scene->label;
    *maker->scene = *file;
    maker->scene->label = label;
    if (scene_load(file, maker->reader.arena, &job, maker->reader.error) != SCENE_LOADED) {
        return false;
    }
    const char *text = job.scenario.text;
    return text == NULL || is_xml(text) || strstr(text, "\"=") == NULL ||
           fill_scene(maker, &job.scenario, job.scenario.root, NULL);
}

static bool make_scenario(const SceneMaker *maker, size_t source)
{
    const TestPlan *plan = maker->plan;
    const Reader *reader = &maker->reader;
    if (json_member(plan->json, "case") != NULL) {
        const KeyPath *path = AT_KEY(plan->path, "case");
        const cJSON *filled =
            template_fill(reader, json_member(plan->json, "case"), path, &maker->values);
        const char *text =
            filled != NULL ? family_case_scene(reader, filled, path, plan->family) : NULL;
        return text != NULL && keep_text(maker, text, NULL);
    }
    if (plan->family != NULL) {
        Error faults = {0};
        const char *text = generate_scene(plan->family, (uint64_t)plan->settings.seed, source,
                                          reader->arena, NULL, &faults);
        faults.message[strcspn(faults.message, "\n")] = '\0';
        return text != NULL
                   ? keep_text(maker, text, NULL)
                   : read_fault(reader, AT_KEY(plan->path, "family"), "%s", faults.message);
    }
    if (plan->scenario == NULL) {
        return take_file(maker, &plan->files.items[source]);
    }
    return fill_scene(maker, plan->suite, plan->scenario,
                      plan->template_name != NULL
                          ? AT_KEY(AT_KEY(NULL, "templates"), plan->template_name)
                          : AT_KEY(plan->path, "scenario"));
}

/* The suite's `sim` or `model` with the test's over it, as an override of the whole section. */
static bool make_section(const SceneMaker *maker, const char *key, Override *override)
{
    const TestPlan *plan = maker->plan;
    const Reader *reader = &maker->reader;
    const cJSON *layers[] = {json_member(plan->suite->root, key), json_member(plan->json, key)};
    const KeyPath *paths[] = {AT_KEY(NULL, key), AT_KEY(plan->path, key)};
    cJSON *section = json_own(cJSON_CreateObject(), reader->arena);
    bool whole = section != NULL;
    for (size_t i = 0; i < COUNT_OF(layers); i++) {
        if (layers[i] != NULL && !cJSON_IsObject(layers[i])) {
            return read_fault(reader, paths[i], "expected an object of parameters");
        }
        const cJSON *filled =
            layers[i] != NULL ? template_fill(reader, layers[i], paths[i], &maker->values) : NULL;
        if (layers[i] != NULL && filled == NULL) {
            return false;
        }
        const cJSON *member = NULL;
        cJSON_ArrayForEach (member, filled) {
            whole = whole && json_put(section, member->string, cJSON_Duplicate(member, true));
        }
    }
    *override = (Override){key, whole ? json_print_line(section, plan->reader->arena) : NULL,
                           maker->scene->label};
    return override->value != NULL || fail_memory(reader->error);
}

static bool make_sets(const SceneMaker *maker)
{
    const TestPlan *plan = maker->plan;
    const Reader *reader = &maker->reader;
    const KeyPath *path = AT_KEY(plan->path, "set");
    const cJSON *stated = json_member(plan->json, "set");
    int faults = reader->error->count;
    size_t count = read_members(reader, stated, path, MAX_TEST_SETS);
    Override *sets = reader_alloc(plan->reader, count + 2, sizeof *sets);
    if (sets == NULL || !make_section(maker, "sim", &sets[0]) ||
        !make_section(maker, "model", &sets[1])) {
        return false;
    }
    maker->scene->sets = sets;
    maker->scene->set_count = 2;
    for (const cJSON *item = count > 0 ? stated->child : NULL; item != NULL; item = item->next) {
        Override *set = &sets[maker->scene->set_count++];
        *set = (Override){item->string, "", maker->scene->label};
        if (override_is_config(set) || strchr(set->key, '=') != NULL) {
            return read_fault(reader, AT_KEY(path, set->key),
                              "expected a key of the scenario; conditions go in `sim` and `model`");
        }
        const cJSON *value = template_fill(reader, item, AT_KEY(path, set->key), &maker->values);
        if (value == NULL) {
            return false;
        }
        set->value = cJSON_IsString(value) ? arena_text(plan->reader->arena, value->valuestring)
                                           : json_print_line(value, plan->reader->arena);
        if (set->value == NULL) {
            return fail_memory(reader->error);
        }
    }
    return reader->error->count == faults;
}

/* The parameters as text, and after them which file or which of the family's scenes it is. */
static const char **keep_values(const TestPlan *plan, const char *const *texts, size_t source)
{
    Arena *arena = plan->reader->arena;
    const char **values = ARENA_NEW(arena, const char *, plan->grid.count + 1);
    bool whole = values != NULL;
    for (size_t i = 0; whole && i < plan->grid.count; i++) {
        whole = (values[i] = arena_text(arena, texts[i])) != NULL;
    }
    if (whole) {
        values[plan->grid.count] = plan->files.count > 0
                                       ? path_stem(plan->files.items[source].source, arena)
                                       : arena_printf(arena, "%zu", source);
    }
    return whole && values[plan->grid.count] != NULL ? values : NULL;
}

/* A family's witness holds for its scenes as they are generated. */
static bool has_generated_witness(const TestPlan *plan)
{
    return plan->family != NULL && family_has_witness(plan->family) &&
           json_member(plan->json, "set") == NULL;
}

bool test_plan_make(const TestPlan *plan, size_t number, SuiteTest *test, SweepScene *scene)
{
    Arena scratch = {0};
    SceneMaker maker = {.plan = plan, .reader = *plan->reader, .scene = scene};
    maker.reader.arena = &scratch;
    size_t source = plan->points[number] / plan->grid.points;
    const char *texts[MAX_TEST_PARAMETERS];
    *scene = (SweepScene){.label = arena_printf(plan->reader->arena, "%s/%s/%zu", plan->suite_name,
                                                test->name, number)};
    bool made = (scene->label != NULL || fail_memory(maker.reader.error)) &&
                values_at(plan, &maker.reader, plan->points[number], &maker.values, texts) &&
                make_scenario(&maker, source) && make_sets(&maker);
    double witness =
        made ? condition(plan, &maker.reader, "witness", &maker.values, has_generated_witness(plan))
             : NAN;
    SuiteScene *entry = &test->scenes[test->scene_count++];
    *entry = (SuiteScene){number, made ? keep_values(plan, texts, source) : NULL,
                          witness == 1 || !plan->is_unsolved[number], witness == 1};
    scene->seed_offset = number;
    arena_free(&scratch);
    return !isnan(witness) && (entry->values != NULL || fail_memory(maker.reader.error));
}
