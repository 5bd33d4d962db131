/* Text as editors and spreadsheets save it, turned into UTF-8. */
#pragma once

#include "base/arena.h"
#include "base/utf8.h"

/* What to say when text_decode gives up. */
#define UNDECODABLE "is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8"

/* By a byte-order mark, or by the zero bytes of ASCII letters. NULL if it is neither. */
const char *encoding_wide(const char *bytes, size_t size);

/* From any encoding that iconv knows. NULL if it is unknown, or the bytes are not in it. */
char *text_from(const char *encoding, const char *bytes, size_t size, Arena *arena);

/* UTF-8, UTF-16 or UTF-32 as marked, and else Windows-1252, without a byte-order mark. `bytes` has
 * a NUL after its `size`, and may itself be returned. NULL if it is not text, or looks like another
 * code page, which nothing in a file would name. */
char *text_decode(char *bytes, size_t size, Arena *arena);
