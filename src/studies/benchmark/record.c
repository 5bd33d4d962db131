#include "studies/benchmark/benchmark.h"
#include "sweep/sweep_json.h"

static bool write_texts(cJSON *object, const char *key, const char *const *texts, size_t count)
{
    return json_put(object, key,
                    count > 0 ? cJSON_CreateStringArray(texts, (int)count) : cJSON_CreateArray());
}

static bool write_test(cJSON *list, const SuiteTest *test)
{
    cJSON *object = cJSON_CreateObject();
    bool whole = json_push(list, object) && write_text(object, "name", test->name) &&
                 write_text(object, "description", test->description) &&
                 write_texts(object, "parameters", test->parameters, test->parameter_count);
    cJSON *scenes = whole ? cJSON_AddArrayToObject(object, "scenes") : NULL;
    for (const SuiteScene *scene = test->scenes; whole && scene < test->scenes + test->scene_count;
         scene++) {
        cJSON *item = cJSON_CreateObject();
        whole = json_push(scenes, item) &&
                write_texts(item, "values", scene->values, test->parameter_count) &&
                (scene->is_scored || json_put(item, "unsolved", cJSON_CreateTrue())) &&
                (!scene->has_witness || json_put(item, "witness", cJSON_CreateTrue()));
    }
    return whole;
}

static bool write_suite(cJSON *list, const RecordedSuite *recorded)
{
    const Suite *suite = &recorded->suite;
    cJSON *object = cJSON_CreateObject();
    bool whole = json_push(list, object) && write_text(object, "name", suite->name) &&
                 json_put(object, "version", cJSON_CreateNumber(suite->settings.version)) &&
                 write_text(object, "checksum", recorded->checksum) &&
                 write_text(object, "description", suite->description) &&
                 write_text(object, "conditions", suite->conditions) &&
                 write_text(object, "reference", recorded->reference);
    cJSON *tests = whole ? cJSON_AddArrayToObject(object, "tests") : NULL;
    for (size_t i = 0; whole && i < suite->test_count; i++) {
        whole = write_test(tests, &suite->tests[i]);
    }
    return whole;
}

const cJSON *benchmark_record_write(const BenchmarkRecord *record, Arena *arena)
{
    cJSON *root = json_own(cJSON_CreateObject(), arena);
    bool whole = json_put(root, "quick", cJSON_CreateBool(record->quick)) &&
                 json_put(root, "changed", cJSON_CreateBool(record->is_changed));
    cJSON *suites = whole ? cJSON_AddArrayToObject(root, "suites") : NULL;
    for (size_t i = 0; whole && i < record->count; i++) {
        whole = write_suite(suites, &record->suites[i]);
    }
    return whole ? root : NULL;
}

static const KeyPath record_path = {NULL, "benchmark", 0};

/* Exactly `count` texts, which are empty where the list has none. */
static const char **read_texts(const Reader *reader, const cJSON *list, size_t count)
{
    const char **texts = reader_alloc(reader, count, sizeof *texts);
    for (size_t i = 0; texts != NULL && i < count; i++) {
        const char *text = cJSON_GetStringValue(cJSON_GetArrayItem(list, (int)i));
        texts[i] = text != NULL ? text : "";
    }
    return texts;
}

/* `next` counts the sweep's scenes. */
static void read_test(const Reader *reader, const cJSON *object, const SweepScenes *all,
                      size_t *next, SuiteTest *test)
{
    const cJSON *parameters = json_member(object, "parameters");
    const cJSON *scenes = json_member(object, "scenes");
    test->name = read_text(reader, object, &record_path, "name", "");
    test->description = read_text(reader, object, &record_path, "description", NULL);
    test->parameter_count = read_list(reader, parameters, &record_path, MAX_TEST_PARAMETERS + 1);
    test->parameters = read_texts(reader, parameters, test->parameter_count);
    size_t count = read_list(reader, scenes, &record_path, all->count - *next);
    test->scenes = reader_alloc(reader, count, sizeof *test->scenes);
    for (const cJSON *item = test->scenes != NULL && count > 0 ? scenes->child : NULL; item != NULL;
         item = item->next) {
        test->scenes[test->scene_count++] = (SuiteScene){
            .number = all->items[(*next)++].seed_offset,
            .values = read_texts(reader, json_member(item, "values"), test->parameter_count),
            .is_scored = !cJSON_IsTrue(json_member(item, "unsolved")),
            .has_witness = cJSON_IsTrue(json_member(item, "witness")),
        };
    }
}

/* False if it has no scene. */
static bool read_suite(const Reader *reader, const cJSON *object, const SweepScenes *all,
                       size_t *next, RecordedSuite *recorded)
{
    Suite *suite = &recorded->suite;
    const cJSON *tests = json_member(object, "tests");
    double version = cJSON_GetNumberValue(json_member(object, "version"));
    recorded->first_scene = *next;
    recorded->reference = read_text(reader, object, &record_path, "reference", NULL);
    recorded->checksum = read_text(reader, object, &record_path, "checksum", "");
    suite->name = read_text(reader, object, &record_path, "name", "");
    suite->description = read_text(reader, object, &record_path, "description", NULL);
    suite->conditions = read_text(reader, object, &record_path, "conditions", "");
    suite->settings.version = (int)clamp(given_or(version, 1), 1, 1e9);
    size_t count = read_list(reader, tests, &record_path, MAX_SUITE_TESTS);
    suite->tests = reader_alloc(reader, count, sizeof *suite->tests);
    for (const cJSON *item = suite->tests != NULL && count > 0 ? tests->child : NULL; item != NULL;
         item = item->next) {
        read_test(reader, item, all, next, &suite->tests[suite->test_count++]);
    }
    suite->scenes = (SweepScenes){.items = all->items + recorded->first_scene,
                                  .count = *next - recorded->first_scene};
    return suite->scenes.count > 0;
}

bool benchmark_record_read(const Sweep *sweep, Arena *arena, BenchmarkRecord *record, Error *error)
{
    const Reader reader = {.source = SWEEP_FILE, .arena = arena, .error = error};
    const cJSON *suites = json_member(sweep->benchmark, "suites");
    int faults = error->count;
    size_t count = read_list(&reader, suites, &record_path, MAX_SUITES);
    *record = (BenchmarkRecord){
        .suites = reader_alloc(&reader, count, sizeof *record->suites),
        .quick = cJSON_IsTrue(json_member(sweep->benchmark, "quick")),
        .is_changed = cJSON_IsTrue(json_member(sweep->benchmark, "changed")),
    };
    size_t next = 0;
    bool whole = sweep->groups_per_scene == 1;
    for (const cJSON *item = record->suites != NULL && count > 0 ? suites->child : NULL;
         item != NULL; item = item->next) {
        whole =
            read_suite(&reader, item, &sweep->scenes, &next, &record->suites[record->count++]) &&
            whole;
    }
    for (size_t i = 0; i < sweep->scenes.count; i++) {
        whole = whole && sweep->scenes.items[i].label != NULL;
    }
    return error->count == faults &&
           ((whole && next == sweep->scenes.count) ||
            read_fault(&reader, &record_path,
                       "is not as veer wrote it; restore it, or run the benchmark anew"));
}
