#include "studies/benchmark/suite.h"

#include <string.h>

#include "base/random.h"
#include "io/json_compact.h"
#include "studies/benchmark/test_plan.h"

const Param suite_params[] = {
    PARAM_INT(SuiteSettings, version, 1, 1, 1000000, CHOSEN,
              "to be raised by every change that can change a score"),
    PARAM_INT(SuiteSettings, quick, 30, 1, MAX_SUITE_SCENES, CHOSEN,
              "about how many scenes --quick takes, with at least one of each test"),
    PARAM_END,
};

enum {
    MAX_NAME_LENGTH = 60,
    MAX_SUITE_BYTES = 32 << 20
};

SceneValuesText scene_values_text(const SuiteTest *test, const SuiteScene *scene)
{
    SceneValuesText values = {""};
    for (size_t i = 0; i < test->parameter_count; i++) {
        text_append(values.text, sizeof values.text, "%s%s=%s", i > 0 ? "; " : "",
                    test->parameters[i], scene->values[i]);
    }
    return values;
}

bool is_suite(const cJSON *root)
{
    return json_member(root, "tests") != NULL;
}

/* A scene is called SUITE/TEST/NUMBER, and that goes through an override. */
static const char *read_name(const Reader *reader, const cJSON *object, const KeyPath *path,
                             const char *fallback)
{
    const char *name = read_text(reader, object, path, "name", fallback);
    if (name[0] == '\0' || strchr("[{(\" ", name[0]) != NULL || strchr(name, '/') != NULL ||
        strlen(name) > MAX_NAME_LENGTH) {
        read_fault(
            reader, AT_KEY(path, "name"),
            "expected a name of up to %d bytes, with no / and no bracket, quote or space first",
            MAX_NAME_LENGTH);
    }
    return name;
}

/* A planner's name stands for the configuration that has only that. */
static const cJSON *read_reference(const Reader *reader, const cJSON *node)
{
    if (node == NULL || cJSON_IsObject(node)) {
        return node;
    }
    if (!cJSON_IsString(node)) {
        read_fault(reader, AT_KEY(NULL, "reference"),
                   "expected a planner's name or a configuration");
        return NULL;
    }
    cJSON *config = json_own(cJSON_CreateObject(), reader->arena);
    return write_text(config, "planner", node->valuestring) || fail_memory(reader->error) ? config
                                                                                          : NULL;
}

static const char *conditions_text(const cJSON *root, Arena *arena)
{
    static const char *const sections[] = {"sim", "model"};
    char text[1000] = "";
    for (size_t i = 0; i < COUNT_OF(sections); i++) {
        const cJSON *section = json_member(root, sections[i]);
        for (const cJSON *item = cJSON_IsObject(section) ? section->child : NULL; item != NULL;
             item = item->next) {
            const char *value =
                cJSON_IsString(item) ? item->valuestring : json_print_line(item, arena);
            if (value == NULL) {
                return NULL;
            }
            text_append(text, sizeof text, "%s%s.%s %s", text[0] != '\0' ? ", " : "", sections[i],
                        item->string, value);
        }
    }
    return arena_text(arena, text[0] != '\0' ? text : "the defaults");
}

/* Returns how many scenes all tests have. */
static size_t plan_tests(const Reader *reader, const Document *document, Suite *suite,
                         TestPlan *plans, KeyPath *paths)
{
    static const KeyPath tests_path = {NULL, "tests", 0};
    size_t total = 0;
    const cJSON *item = json_member(document->root, "tests")->child;
    for (size_t i = 0; i < suite->test_count && total <= MAX_SUITE_SCENES; i++, item = item->next) {
        SuiteTest *test = &suite->tests[i];
        paths[i] = *AT_INDEX(&tests_path, i);
        plans[i] = (TestPlan){.reader = reader,
                              .suite = document,
                              .suite_name = suite->name,
                              .json = item,
                              .path = &paths[i]};
        test->name = read_name(reader, item, &paths[i], "");
        for (const SuiteTest *other = suite->tests; other < test; other++) {
            if (test->name[0] != '\0' && strcmp(other->name, test->name) == 0) {
                read_fault(reader, AT_KEY(&paths[i], "name"),
                           "an earlier test has it too; rename one");
            }
        }
        total += test_plan_read(&plans[i], test) ? plans[i].count : 0;
    }
    return total;
}

/* One scene of each of `wanted` equal stretches. Its place in the stretch moves on by the golden
 * ratio, since a fixed one could meet the same value of the last parameter every time. */
static size_t chosen_scene(size_t index, size_t wanted, size_t count)
{
    size_t first = index * count / wanted;
    size_t length = (index + 1) * count / wanted - first;
    return first + (size_t)(fmod(0.5 + 0.6180339887498949 * (double)index, 1) * (double)length);
}

static bool make_scenes(const TestPlan *plan, double share, SuiteTest *test, SweepScenes *scenes,
                        size_t *bytes)
{
    size_t wanted = (size_t)clamp(round(share * (double)plan->count), 1, (double)plan->count);
    test->scenes = reader_alloc(plan->reader, wanted, sizeof *test->scenes);
    for (size_t i = 0; test->scenes != NULL && i < wanted; i++) {
        SweepScene *scene = &scenes->items[scenes->count++];
        if (!test_plan_make(plan, chosen_scene(i, wanted, plan->count), test, scene)) {
            return false;
        }
        *bytes += scene->text != NULL ? strlen(scene->text) : 0;
        for (size_t k = 0; k < scene->set_count; k++) {
            *bytes += strlen(scene->sets[k].value);
        }
        if (*bytes > MAX_SUITE_BYTES) {
            return read_fault(plan->reader, plan->path,
                              "the scenes are past the limit of %d MB; make fewer",
                              MAX_SUITE_BYTES >> 20);
        }
    }
    scenes->ignored |= plan->files.ignored;
    return test->scenes != NULL;
}

bool suite_read(const Document *document, bool quick, Arena *arena, Suite *suite, Error *error)
{
    static const char *const keys[] = {"format",    "$schema", "name",      "description",
                                       "sim",       "model",   "reference", "constants",
                                       "templates", "tests",   NULL};
    const Reader reader = {.source = document->source, .arena = arena, .error = error};
    const cJSON *root = document->root;
    int faults = error->count;
    *suite = (Suite){0};
    if (!read_format(&reader, root, NULL)) {
        return false;
    }
    suite->test_count =
        read_list(&reader, json_member(root, "tests"), AT_KEY(NULL, "tests"), MAX_SUITE_TESTS);
    if (suite->test_count == 0) {
        return error->count == faults &&
               read_fault(&reader, NULL,
                          "a suite needs a list of `tests`; scenarios alone go to 'veer sweep'");
    }
    read_params(&reader, root, NULL, suite_params, &suite->settings, keys);
    read_members(&reader, json_member(root, "templates"), AT_KEY(NULL, "templates"),
                 MAX_SUITE_TESTS);
    suite->name = read_name(&reader, root, NULL, document->stem);
    suite->description = read_text(&reader, root, NULL, "description", NULL);
    suite->reference = read_reference(&reader, json_member(root, "reference"));
    suite->conditions = conditions_text(root, arena);
    suite->tests = ARENA_NEW(arena, SuiteTest, suite->test_count);
    TestPlan *plans = ARENA_NEW(arena, TestPlan, suite->test_count);
    KeyPath *paths = ARENA_NEW(arena, KeyPath, suite->test_count);
    if (suite->conditions == NULL || suite->tests == NULL || plans == NULL || paths == NULL) {
        return fail_memory(error);
    }
    size_t total = plan_tests(&reader, document, suite, plans, paths);
    if (total > MAX_SUITE_SCENES) {
        return read_fault(&reader, NULL, "past the limit of %d scenes; make fewer",
                          MAX_SUITE_SCENES);
    }
    suite->scenes.items = reader_alloc(&reader, total, sizeof(SweepScene));
    double share = quick ? suite->settings.quick / (double)total : 1;
    size_t bytes = 0;
    for (size_t i = 0; error->count == faults && i < suite->test_count; i++) {
        make_scenes(&plans[i], share, &suite->tests[i], &suite->scenes, &bytes);
    }
    return error->count == faults;
}

bool suite_load(const char *name, bool quick, Arena *arena, Suite *suite, Error *error)
{
    Document document;
    return document_load(name, BUILTIN_SUITES, "suite", arena, &document, error) &&
           suite_read(&document, quick, arena, suite, error);
}

uint64_t suite_checksum(const Suite *suite)
{
    uint64_t hash = 0;
    const SweepScene *scene = suite->scenes.items;
    for (const SuiteTest *test = suite->tests; test < suite->tests + suite->test_count; test++) {
        for (size_t i = 0; i < test->scene_count; i++, scene++) {
            hash = hash_combine(hash_combine(hash, scene->checksum), scene->seed_offset);
            hash = hash_combine(hash, test->scenes[i].is_scored);
            for (size_t k = 0; k < scene->set_count; k++) {
                hash = hash_combine(hash, text_hash(scene->sets[k].key));
                hash = hash_combine(hash, text_hash(scene->sets[k].value));
            }
        }
    }
    return hash;
}
