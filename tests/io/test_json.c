#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/scalar.h"
#include "io/json.h"
#include "support/check.h"

static Arena arena;

static void release(void)
{
    arena_free(&arena);
}

TestSuite(json, .fini = release);

static void assert_refused(const char *text, const char *part)
{
    Error error = {0};
    cr_assert_null(json_parse(text, "f.json", &arena, &error), "%.60s", text);
    cr_assert_eq(error.status, STATUS_BAD_INPUT);
    cr_assert_not_null(strstr(error.message, part), "\"%s\" lacks \"%s\"", error.message, part);
}

Test(json, what_people_type_is_rewritten_as_strict_json)
{
    static const char *const cases[][2] = {
        {"// a\r\n{\"a\": 1 /* b\n */, # c\r\"b\": 2}// d", "{\"a\":1,\"b\":2}"},
        {"{\"a\": [1, 2, ], /* c */ }", "{\"a\":[1,2]}"},
        {"[\"http://a/*b*/ #c,]\"]", "[\"http://a/*b*/ #c,]\"]"},
        {"[\"a\\\"//\\\\\", \"\\ud83d\\ude97\"]", "[\"a\\\"//\\\\\",\"\\ud83d\\ude97\"]"},
        {"[+1, .5, -.5e-3, 2.]", "[1,0.5,-0.5e-3,2.]"},
        {"[True,\u00a0FALSE,\tNull]", "[true,false,null]"},
        {".5", "0.5"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Error error = {0};
        char *strict = json_strict(cases[i][0], "f.json", &error);
        cr_assert_not_null(strict, "%s", error.message);
        cr_assert_str_eq(strict, cases[i][1]);
        cr_assert_not_null(json_parse(cases[i][0], "f.json", &arena, &error), "%s", error.message);
        free(strict);
    }
}

Test(json, a_syntax_error_names_its_cause)
{
    static const char *const cases[][2] = {
        {"{“a”: 1}", "curly quotes"},
        {"{\"a\": “b”}", "curly quotes"},
        {"{\"a\": \"b”,\n}", "end it with a straight one"},
        {"{'a': 1}", "single quotes"},
        {"{a: 1}", "expected a key in double quotes"},
        {"{\"a\": 1,5}", "decimal comma"},
        {"{\"a\": 60 km/h}", "goes in quotes"},
        {"{\"a\": NaN}", "expected a number, text in double quotes"},
        {"{\"a\": -}", "expected a number in digits"},
        {"{\"a\" 1}", "expected a colon"},
        {"[1 2]", "expected a comma or ]"},
        {"[1,,2]", "expected a number"},
        {"[\"C:\\maps\"]", "write a backslash as \\\\"},
        {"[\"a\\u0000b\"]", "stands for no character"},
        {"[\"\\ud83d\"]", "stands for no character"},
        {"[1] /* a", "never closed"},
        {"{}}", "follows the end"},
        {"[\"a", "ends too early"},
        {"// only a comment", "is empty"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_refused(cases[i][0], cases[i][1]);
    }
}

Test(json, places_count_comments_every_line_end_and_letters_not_bytes)
{
    assert_refused("/* a\nb */\r\n// c\r{\"é\": ?}", "f.json: line 4, column 7, at '?}'");
}

Test(json, every_duplicate_key_is_reported)
{
    const char *text = "{\"a\": 1, \"A\": 2, \"b\": [{\"c\": 1, \"c\": 2}]}";
    assert_refused(text, "f.json: A: duplicate key");
    assert_refused(text, "f.json: b[0].c: duplicate key");
}

static char *nested(size_t levels)
{
    char *text = arena_alloc(&arena, 2 * levels + 1, 1);
    memset(text, '[', levels);
    memset(text + levels, ']', levels);
    return text;
}

Test(json, nesting_is_taken_up_to_its_limit)
{
    cr_assert_not_null(json_parse(nested(32), "f.json", &arena, &(Error){0}));
    assert_refused(nested(33), "limit of 32 levels");
    assert_refused(nested(100000), "limit of 32 levels");
}

/* A text that passed the check and failed in cJSON would be reported as a lack of memory. */
Test(json, whatever_passes_the_check_is_parsed)
{
    static const char *const pieces[] = {
        "[", "]", "{",  "}",       ",",  ":",  "\"", "\"k\":", "1",    "-",    "+", ".",
        "e", "0", "\\", "\\u00e9", "//", "/*", "*/", "\n",     "True", "null", " "};
    Random random = random_stream(1, "json");
    int parsed = 0;
    for (int trial = 0; trial < 30000; trial++) {
        char text[64] = "[";
        char *end = text + 1;
        for (int i = trial % 6; i >= 0; i--) {
            end = stpcpy(end, pieces[random_int(&random, 0, COUNT_OF(pieces) - 1)]);
        }
        stpcpy(end, "]");
        Error error = {0};
        parsed += json_parse(text, "f.json", &arena, &error) != NULL;
        assert_that(error.status != STATUS_SYSTEM, "%s", text);
    }
    cr_assert_gt(parsed, 1000);
}

Test(json, text_that_is_not_utf8_is_printed_as_utf8)
{
    cJSON *text = json_own(cJSON_CreateString("caf\xe9 é"), &arena);
    cr_assert_str_eq(json_print(text, &arena), "\"caf\ufffd é\"\n");
}
