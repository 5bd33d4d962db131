#include "io/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "base/text.h"

const char *encoding_wide(const char *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "\xff\xfe\0\0", 4) == 0) {
        return "UTF-32LE";
    }
    if (size >= 4 && memcmp(bytes, "\0\0\xfe\xff", 4) == 0) {
        return "UTF-32BE";
    }
    if (size >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] != 0 && bytes[1] == 0))) {
        return "UTF-16LE";
    }
    if (size >= 2 && (memcmp(bytes, "\xfe\xff", 2) == 0 || (bytes[0] == 0 && bytes[1] != 0))) {
        return "UTF-16BE";
    }
    return NULL;
}

char *text_from(const char *encoding, const char *bytes, size_t size, Arena *arena)
{
    size_t room = 3 * size;
    char *text = arena_alloc(arena, room + 1, 1);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return NULL;
    }
    char *in = (char *)bytes;
    char *end = text;
    bool whole = text != NULL && iconv(converter, &in, &size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    return whole && strlen(text) == (size_t)(end - text) ? text : NULL;
}

/* Western words have an accent here and there; in other scripts every letter is past ASCII. */
static bool looks_western(const char *bytes)
{
    int in_a_row = 0;
    for (; *bytes != '\0' && in_a_row < 4; bytes++) {
        in_a_row = (unsigned char)*bytes >= 0x80 ? in_a_row + 1 : 0;
    }
    return in_a_row < 4;
}

static char *from_single_bytes(char *bytes, size_t size, Arena *arena)
{
    if (is_utf8(bytes, size)) {
        return bytes;
    }
    if (is_mostly_utf8(bytes)) {
        return (char *)utf8_repaired(bytes, arena);
    }
    return looks_western(bytes) ? text_from("WINDOWS-1252", bytes, size, arena) : NULL;
}

char *text_decode(char *bytes, size_t size, Arena *arena)
{
    static const char mark[] = "\xef\xbb\xbf";
    const char *wide = encoding_wide(bytes, size);
    char *text = NULL;
    if (wide != NULL) {
        text = text_from(wide, bytes, size, arena);
    } else if (strlen(bytes) == size) {
        text = from_single_bytes(bytes, size, arena);
    }
    while (text != NULL && text_starts_with(text, mark)) {
        text += strlen(mark);
    }
    return text;
}
