/* What earlier commands have left in an --out folder. Only files that veer names are ever removed.
 */
#pragma once

#include "base/error.h"

#define SUMMARY_FILE "summary.csv"

/* Refuses a folder that holds any command's results, or an unfinished sweep. */
bool folder_is_free(const char *folder, Error *error);

/* Removes the results of a run, a sweep or a reproduction, which would pass for the next one's. */
bool folder_clear(const char *folder, Error *error);

/* Removes the half-written files of a process that was killed. Nobody may be writing here. */
bool folder_remove_partial_files(const char *folder, Error *error);
