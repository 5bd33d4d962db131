/* The gnuplot program: finding it, running it without a shell, and quoting text for it. */
#pragma once

#include <stdio.h>

#include "base/arena.h"
#include "base/error.h"

/* Its absolute path, by PATH. NULL if it is not installed. */
const char *gnuplot_find(Arena *arena);

/* Runs `prelude` and then the file `script`, in `folder`. A failure carries gnuplot's own message.
 */
bool gnuplot_run(const char *program, const char *folder, const char *prelude, const char *script,
                 Error *error);

typedef enum {
    QUOTE_TEXT, /* in a script or a data file */
    QUOTE_TIC,  /* where gnuplot expects a format */
} Quoting;

/* A string that gnuplot shows as `text` on one line, provided that enhanced text is off. */
void gnuplot_quote(FILE *out, const char *text, Quoting quoting);
