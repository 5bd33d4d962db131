/* All that veer writes is UTF-8, but a file's name, a word of the command line or a plug-in's text
 * can be any bytes. A stray byte is written as U+FFFD. */
#pragma once

#include <stdio.h>

#include "base/arena.h"

bool is_utf8(const char *bytes, size_t size);

/* Whether more of its non-ASCII characters are whole than are stray bytes. */
bool is_mostly_utf8(const char *text);

size_t character_count(const char *text);

/* `text` itself if it is UTF-8, and else a copy with its stray bytes replaced. NULL when out of
 * memory. */
const char *utf8_repaired(const char *text, Arena *arena);

/* Writes the first character of a text that is not empty, and returns how many bytes it took. */
size_t put_character(FILE *out, const char *text);
