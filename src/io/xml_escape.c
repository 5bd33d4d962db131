#include "io/xml_escape.h"

#include <string.h>

#include "base/utf8.h"

const char *put_visible(FILE *out, const char *text)
{
    if (is_control_character(*text)) {
        fputc(' ', out);
        return text;
    }
    if (strncmp(text, "\xef\xbf\xbe", 3) == 0 || strncmp(text, "\xef\xbf\xbf", 3) == 0) {
        fputs("\ufffd", out);
        return text + 2;
    }
    return text + put_character(out, text) - 1;
}

void put_xml(FILE *out, const char *text)
{
    for (; *text != '\0'; text++) {
        if (strchr("<>&\"'\n\r\t", *text) != NULL) {
            fprintf(out, "&#%d;", *text);
        } else {
            text = put_visible(out, text);
        }
    }
}
