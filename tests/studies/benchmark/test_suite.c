#include <string.h>

#include "studies/benchmark/suite.h"
#include "support/check.h"

static Arena arena;

static void release(void)
{
    arena_free(&arena);
}

TestSuite(suite_file, .fini = release);

/* `text` has ' for ". */
static Suite suite_of(const char *text, bool quick)
{
    char *json = arena_text(&arena, text);
    for (char *quote = strchr(json, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    Error error = {0};
    const Document document = {"test", "test", .root = json_parse(json, "test", &arena, &error),
                               .text = json};
    Suite suite;
    cr_assert(document.root != NULL && suite_read(&document, quick, &arena, &suite, &error), "%s",
              error.message);
    return suite;
}

Test(suite_file, placeholders_give_si_numbers_listed_values_and_repeated_items)
{
    Suite suite = suite_of(
        "{'constants': {'two': 2}, 'tests': [{'name': 'a',"
        "'parameters': {'v': '36:72:36 km/h', 'kind': [{'x': 1}]}, 'derived': {'n': 'v / 10'},"
        "'scenario': {'name': '==n', 'speed': '=sqrt(v * v) * two', 'kind': '=kind',"
        "'list': [{'$count': '=n', '$index': 'i', 'x': '=5 * i'}, {'$count': 'v < 15'}]}}]}",
        false);
    cr_assert_eq(suite.scenes.count, 2);
    cr_assert_str_eq(
        suite.scenes.items[0].text,
        "{\"name\": \"=n\", \"speed\": 20, \"kind\": {\"x\": 1}, \"list\": [{\"x\": 0}, {}]}");
    cr_assert_str_eq(suite.scenes.items[1].text, "{\"name\": \"=n\", \"speed\": 40, \"kind\": "
                                                 "{\"x\": 1}, \"list\": [{\"x\": 0}, {\"x\": 5}]}");
}

Test(suite_file, scenes_are_numbered_after_where_with_the_last_parameter_fastest)
{
    Suite suite =
        suite_of("{'tests': [{'name': 'a', 'scenario': {}, 'where': 'x != y', 'unsolved': '1-3',"
                 "'witness': 'x == 3', 'parameters': {'x': '1:3:1', 'y': [1, 2]}}]}",
                 false);
    static const char *const wanted[] = {"x=1; y=2", "x=2; y=1", "x=3; y=1", "x=3; y=2"};
    cr_assert_eq(suite.tests[0].scene_count, 4);
    for (size_t i = 0; i < 4; i++) {
        cr_assert_str_eq(scene_values_text(suite.tests, &suite.tests[0].scenes[i]).text, wanted[i]);
        cr_assert_eq(suite.tests[0].scenes[i].is_scored, i != 1);
    }
    cr_assert_str_eq(suite.scenes.items[3].label, "test/a/3");
}

Test(suite_file, a_quick_share_is_in_order_and_meets_every_value_of_the_last_parameter)
{
    for (int rows = 8; rows <= 40; rows++) {
        Suite suite = suite_of(arena_printf(&arena,
                                            "{'quick': %d, 'tests': [{'name': 'a', 'scenario': {},"
                                            "'parameters': {'x': '1:%d:1', 'y': '0:3:1'}}]}",
                                            rows, rows),
                               true);
        const SuiteTest *test = suite.tests;
        unsigned seen = 0;
        cr_assert_eq(test->scene_count, (size_t)rows);
        for (size_t i = 0; i < test->scene_count; i++) {
            cr_assert_eq(test->scenes[i].number / 4, i);
            seen |= 1U << test->scenes[i].number % 4;
        }
        cr_assert_eq(seen, 15);
    }
}

Test(suite_file, only_a_family_as_generated_has_witnesses)
{
    Suite suite =
        suite_of("{'tests': [{'name': 'a', 'family': 'parked', 'count': 1},"
                 "{'name': 'b', 'family': 'parked', 'count': 1, 'set': {'ego.speed': 40}},"
                 "{'name': 'c', 'family': 'r157-cut-in', 'count': 1}]}",
                 false);
    for (size_t i = 0; i < 3; i++) {
        cr_assert_eq(suite.tests[i].scenes[0].has_witness, i == 0);
    }
}
