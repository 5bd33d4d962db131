#include <string.h>

#include "io/encoding.h"
#include "support/check.h"

static Arena arena;

static void release(void)
{
    arena_free(&arena);
}

TestSuite(encoding, .fini = release);

#define DECODED(bytes) text_decode((char[]){bytes}, sizeof(bytes) - 1, &arena)

Test(encoding, marked_and_western_text_becomes_utf8)
{
    cr_assert_str_eq(DECODED("\xef\xbb\xbf{é"), "{é");
    cr_assert_str_eq(DECODED("\xff\xfe{\0\xe9\0"), "{é");
    cr_assert_str_eq(DECODED("\0{\0\xe9"), "{é");
    cr_assert_str_eq(DECODED("\xff\xfe\0\0{\0\0\0"), "{");
    cr_assert_str_eq(DECODED("\x93j\xe4\xe4\x94 5\x80"), "“jää” 5€");
}

Test(encoding, one_stray_byte_does_not_garble_the_rest_of_a_utf8_file)
{
    cr_assert_str_eq(DECODED("Köln, Genève \xff"), "Köln, Genève \ufffd");
}

Test(encoding, another_code_page_is_not_guessed_and_binary_is_refused)
{
    cr_assert_null(DECODED("\xcc\xee\xf1\xea\xe2\xe0")); /* Moscow, in Windows-1251 */
    cr_assert_null(DECODED("PK\3\4\0\0"));
}
