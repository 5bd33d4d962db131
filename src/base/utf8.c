#include "base/utf8.h"

#include <stdint.h>
#include <string.h>

enum {
    LONGEST_CHARACTER = 4,
    ASCII_BLOCK = 32, /* bytes that are tested at once */
};

static const char replacement[] = "\ufffd";

/* 0 if the bytes start no character. A NUL ends the search as `size` does. */
static size_t character_length(const char *bytes, size_t size)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    uint32_t code = (unsigned char)bytes[0];
    if (code < 0x80) {
        return 1;
    }
    size_t following = 1U + (code >= 0xe0) + (code >= 0xf0);
    if (code < 0xc0 || code > 0xf4 || following >= size) {
        return 0;
    }
    code &= 0x3fU >> following;
    for (size_t i = 1; i <= following; i++) {
        if (((unsigned char)bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | ((unsigned char)bytes[i] & 0x3fU);
    }
    bool is_surrogate = code >= 0xd800 && code < 0xe000;
    return code < least[following] || code > 0x10ffff || is_surrogate ? 0 : following + 1;
}

static bool is_ascii(const char bytes[static ASCII_BLOCK])
{
    uint64_t words[ASCII_BLOCK / sizeof(uint64_t)];
    memcpy(words, bytes, sizeof words);
    return ((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080U) == 0;
}

bool is_utf8(const char *bytes, size_t size)
{
    for (size_t at = 0, length = 0; at < size; at += length) {
        length = size - at >= ASCII_BLOCK && is_ascii(bytes + at)
                     ? ASCII_BLOCK
                     : character_length(bytes + at, size - at);
        if (length == 0) {
            return false;
        }
    }
    return true;
}

bool is_mostly_utf8(const char *text)
{
    size_t whole = 0;
    size_t stray = 0;
    while (*text != '\0') {
        size_t length = character_length(text, LONGEST_CHARACTER);
        whole += length > 1;
        stray += length == 0;
        text += length > 0 ? length : 1;
    }
    return whole > stray;
}

const char *utf8_repaired(const char *text, Arena *arena)
{
    size_t size = strlen(text);
    if (is_utf8(text, size)) {
        return text;
    }
    char *valid = arena_alloc(arena, size + 1, strlen(replacement));
    for (char *end = valid; valid != NULL && *text != '\0';) {
        size_t length = character_length(text, LONGEST_CHARACTER);
        end = length > 0 ? stpncpy(end, text, length) : stpcpy(end, replacement);
        text += length > 0 ? length : 1;
    }
    return valid;
}

size_t put_character(FILE *out, const char *text)
{
    size_t length = character_length(text, LONGEST_CHARACTER);
    if (length == 0) {
        fputs(replacement, out);
        return 1;
    }
    for (size_t i = 0; i < length; i++) {
        fputc(text[i], out);
    }
    return length;
}

size_t character_count(const char *text)
{
    size_t count = 0;
    for (; *text != '\0'; text++) {
        count += ((unsigned char)*text & 0xc0) != 0x80;
    }
    return count;
}
