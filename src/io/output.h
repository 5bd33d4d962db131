/* Files that appear whole or not at all: each is written under a temporary name and then renamed.
 * None takes the place of a file that is not veer's own (io/manifest.h). */
#pragma once

#include <limits.h>
#include <stdio.h>

#include "base/error.h"

typedef struct {
    FILE *file; /* NULL unless open */
    char path[PATH_MAX];
    char draft[PATH_MAX + 32];
    bool is_listed; /* it goes into its folder's manifest */
} Output;

/* Creates the folder and its parents, if they are missing. */
bool folder_make(const char *path, Error *error);

/* Joins the two into `path`. */
bool path_join(char path[PATH_MAX], const char *folder, const char *name, Error *error);

bool output_open(Output *output, const char *folder, const char *name, Error *error);

/* For a file that the user has named; its folder is made if need be, and gets no manifest. A file
 * that is there is replaced only if it is empty or begins with `start`. */
bool output_open_path(Output *output, const char *path, const char *start, Error *error);

/* Closes every file of a set that is open. They take their names only if `error` holds no fault and
 * all were written whole; otherwise the temporary files are removed, and older files stay as they
 * were. */
bool outputs_close(Output *outputs, size_t count, Error *error);

/* A whole file at once. */
bool output_text(const char *folder, const char *name, const char *text, Error *error);
