/* Small jobs on C strings. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* Equal but for the case of ASCII letters, as users' keys and names are compared. */
bool text_same(const char *a, const char *b);

/* Letters, digits and _, and no digit first. */
bool text_is_identifier(const char *text);

bool text_starts_with(const char *text, const char *start);
bool text_ends_with(const char *text, const char *end);

/* Drops a last UTF-8 character that has been cut in two. */
void text_drop_partial_character(char *text);

/* Adds to the string in `buffer`, as much as fits. */
void text_append(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3);

/* The length up to the next separator that is not inside brackets or double quotes. */
size_t text_field_length(const char *text, char separator);

/* The ending of a noun for so many. */
static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

/* FNV-1a. */
uint64_t text_hash(const char *text);

/* The index of `name` in a list that ends with NULL, by text_same; -1 if it is not there. */
int text_index(const char *const *names, const char *name);

/* Help for a name that was not found: start with `typed`, offer each valid name, then read. */
typedef struct {
    const char *typed;
    const char *nearest;
    size_t distance;
    char all[400];
    char advice[448];
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *name);

/* "did you mean 'x'?" if a name was close, else "expected one of: x, y". */
const char *suggestion_advice(Suggestion *suggestion);
