/* Writes users' text into XML or HTML so that it stays text. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

static inline bool is_control_character(char c)
{
    return (unsigned char)c < ' ' || c == 0x7f;
}

/* Writes one character in a form that XML allows, and returns its last byte. A control character
 * becomes a space; U+FFFE, U+FFFF and broken UTF-8 become U+FFFD. */
const char *put_visible(FILE *out, const char *text);

/* In an element or a quoted attribute. */
void put_xml(FILE *out, const char *text);
