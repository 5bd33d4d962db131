#include <string.h>

#include "base/scalar.h"
#include "base/text.h"
#include "base/utf8.h"
#include "support/check.h"

/* The edges of table 3-7 of the Unicode Standard, "Well-Formed UTF-8 Byte Sequences". */
Test(utf8, only_well_formed_sequences_count)
{
    static const char *const good[] = {"\x7f",         "\xc2\x80",         "\xe0\xa0\x80",
                                       "\xed\x9f\xbf", "\xf0\x90\x80\x80", "\xf4\x8f\xbf\xbf"};
    static const char *const bad[] = {
        "\x80",         "\xc1\xbf",         "\xe0\x9f\xbf",    "\xe2\x82",
        "\xed\xa0\x80", "\xf0\x8f\xbf\xbf", "\xf4\x90\x80\x80"};
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        cr_assert(is_utf8(good[i], strlen(good[i])), "%zu", i);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        cr_assert_not(is_utf8(bad[i], strlen(bad[i])), "%zu", i);
    }
}

Test(utf8, a_stray_byte_is_found_anywhere_in_a_long_text)
{
    char text[100];
    for (size_t i = 0; i + 1 < sizeof text; i++) {
        memset(text, 'a', sizeof text);
        text[i] = '\xc3';
        cr_assert_not(is_utf8(text, sizeof text), "at %zu", i);
        text[i + 1] = '\xa9';
        cr_assert(is_utf8(text, sizeof text), "at %zu", i);
    }
}

Test(utf8, mending_replaces_stray_bytes_and_keeps_the_rest)
{
    Arena arena = {0};
    cr_assert_str_eq(utf8_repaired("\xe9t\xe9 € \xe2\x82", &arena), "\ufffdt\ufffd € \ufffd\ufffd");
    arena_free(&arena);
}

Test(utf8, a_fault_that_is_too_long_is_cut_between_characters)
{
    char name[1201] = "";
    for (int i = 0; i < 600; i++) {
        text_append(name, sizeof name, "é");
    }
    Error error = {0};
    fail(&error, "%s", name);
    cr_assert(is_utf8(error.message, strlen(error.message)));
}
