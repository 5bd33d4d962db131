/* Writes users' text so that it stays text in each kind of document. XML and HTML are in
 * io/xml_escape.h. */
#pragma once

#include <stdio.h>

#include "io/xml_escape.h"

/* For a terminal: control characters become spaces. */
void put_plain(FILE *out, const char *text);
void put_markdown(FILE *out, const char *text);
void put_latex(FILE *out, const char *text);

/* With its quotes, and safe inside a <script> element. */
void put_json(FILE *out, const char *text);

/* Any bytes, for a data URI. */
void put_base64(FILE *out, const void *data, size_t size);

/* As one word of a POSIX shell, quoted only if need be. */
void put_shell(FILE *out, const char *text);
