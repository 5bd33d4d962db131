#include "io/xml.h"

#include <string.h>

#include "base/scalar.h"
#include "support/check.h"

static Arena arena;

static void finish(void)
{
    arena_free(&arena);
}

TestSuite(xml, .fini = finish);

/* Each | in the text stands for a line break. */
static const char *with_breaks(const char *text, const char *line_break)
{
    char *out = arena_alloc(&arena, strlen(text) + 1, 2);
    for (char *end = out; *text != '\0'; text++) {
        end = stpcpy(end, *text == '|' ? line_break : (char[]){*text, '\0'});
    }
    return out;
}

static const char *const line_breaks[] = {"\n", "\r\n", "\r"};

Test(xml, elements_keep_their_lines_and_their_text_however_lines_end)
{
    static const char text[] = "|<?xml version='1.0'?>|<a>|  <b>1</b><n:c/>|\t<!-- x>|  <y -->||"
                               "  <d|    k='v|  w'>|    two|  words|  </d> |  <e>|  </e>|</a>|";
    for (size_t i = 0; i < COUNT_OF(line_breaks); i++) {
        const XmlNode *a = xml_parse(with_breaks(text, line_breaks[i]), "f", &arena, &(Error){0});
        cr_assert_eq(a->line, 3);
        cr_assert_eq(xml_child(a, "b")->line, 4);
        cr_assert_str_eq(xml_child(a, "b")->text, "1");
        cr_assert_eq(xml_child(a, "c")->line, 4);
        cr_assert_eq(xml_child(a, "d")->line, 8);
        cr_assert_str_eq(xml_attribute(xml_child(a, "d"), "k"), "v   w");
        cr_assert_str_eq(xml_child(a, "d")->text, "two\n  words");
        cr_assert_eq(xml_child(a, "e")->line, 14);
        cr_assert_str_eq(xml_child(a, "e")->text, "");
    }
}

Test(xml, a_fault_is_reported_on_its_line_however_lines_end)
{
    static const struct {
        const char *text, *place;
    } cases[] = {
        {"<a>|  <b>|  </c>|</a>", "f: line 3:"},
        {"<a>|  <b/>|  <b/>|  ", "f: line 4:"},
        {"<a>|  <b/>|  <b", "f: line 3:"},
        {"<a/>|<a/>", "f: line 2:"},
        {"||", "f: line 3:"},
    };
    for (size_t i = 0; i < 3 * COUNT_OF(cases); i++) {
        Error error = {0};
        const char *text = with_breaks(cases[i / 3].text, line_breaks[i % 3]);
        cr_assert_null(xml_parse(text, "f", &arena, &error));
        cr_assert_not_null(strstr(error.message, cases[i / 3].place), "%zu: %s", i, error.message);
    }
}
