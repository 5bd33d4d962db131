#include "base/text.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

bool text_same(const char *a, const char *b)
{
    return strcasecmp(a, b) == 0;
}

bool text_is_identifier(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_') {
        length++;
    }
    return length > 0 && text[length] == '\0' && !isdigit((unsigned char)text[0]);
}

bool text_starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

bool text_ends_with(const char *text, const char *end)
{
    size_t length = strlen(text);
    return length >= strlen(end) && text_same(text + length - strlen(end), end);
}

void text_drop_partial_character(char *text)
{
    size_t length = strlen(text);
    size_t start = length;
    while (start > 0 && length - start < 3 && ((unsigned char)text[start - 1] & 0xc0) == 0x80) {
        start--;
    }
    unsigned lead = start > 0 ? (unsigned char)text[start - 1] : 0;
    if (lead >= 0xc0 && length - start < (lead >= 0xf0 ? 3U : lead >= 0xe0 ? 2U : 1U)) {
        text[start - 1] = '\0';
    }
}

void text_append(char *buffer, size_t size, const char *format, ...)
{
    size_t used = strlen(buffer);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer + used, size - used, format, arguments);
    va_end(arguments);
    text_drop_partial_character(buffer + used);
}

size_t text_field_length(const char *text, char separator)
{
    size_t length = 0;
    int depth = 0;
    for (bool quoted = false; text[length] != '\0'; length++) {
        char c = text[length];
        quoted = quoted != (c == '"');
        depth += quoted ? 0 : (c == '[' || c == '{') - (c == ']' || c == '}');
        if (c == separator && depth <= 0 && !quoted) {
            break;
        }
    }
    return length;
}

uint64_t text_hash(const char *text)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (; *text != '\0'; text++) {
        hash = (hash ^ (unsigned char)*text) * 0x100000001b3U;
    }
    return hash;
}

int text_index(const char *const *names, const char *name)
{
    for (int i = 0; names[i] != NULL; i++) {
        if (text_same(names[i], name)) {
            return i;
        }
    }
    return -1;
}

enum {
    MAX_COMPARED_LENGTH = 63
};

static size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, replacements and swaps of neighbours, over the first 63 letters. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t rows[3][MAX_COMPARED_LENGTH + 1] = {{0}};
    size_t a_length = min_size(strlen(a), MAX_COMPARED_LENGTH);
    size_t b_length = min_size(strlen(b), MAX_COMPARED_LENGTH);
    for (size_t j = 0; j <= b_length; j++) {
        rows[0][j] = j;
    }
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            size_t replace = above[j - 1] + (same_letter(a[i - 1], b[j - 1]) ? 0 : 1);
            row[j] = min_size(replace, min_size(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                row[j] = min_size(row[j], rows[(i + 1) % 3][j - 2] + 1);
            }
        }
    }
    return rows[a_length % 3][b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *name)
{
    size_t distance = edit_distance(suggestion->typed, name);
    if (suggestion->nearest == NULL || distance < suggestion->distance) {
        suggestion->nearest = name;
        suggestion->distance = distance;
    }
    char *all = suggestion->all;
    if (strlen(all) + strlen(name) + sizeof ", , ..." <= sizeof suggestion->all) {
        text_append(all, sizeof suggestion->all, "%s%s", all[0] != '\0' ? ", " : "", name);
    } else if (!text_ends_with(all, "...")) {
        text_append(all, sizeof suggestion->all, ", ...");
    }
}

const char *suggestion_advice(Suggestion *suggestion)
{
    size_t length = min_size(strlen(suggestion->typed), MAX_COMPARED_LENGTH);
    if (suggestion->nearest == NULL) {
        return "there is none to choose from";
    }
    if (suggestion->distance <= 1 + length / 4 && suggestion->distance < length) {
        snprintf(suggestion->advice, sizeof suggestion->advice, "did you mean '%s'?",
                 suggestion->nearest);
    } else {
        snprintf(suggestion->advice, sizeof suggestion->advice, "expected one of: %s",
                 suggestion->all);
    }
    return suggestion->advice;
}
