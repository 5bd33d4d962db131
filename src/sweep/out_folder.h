/* What earlier commands have left in an --out folder. Only veer's own files are ever removed. */
#pragma once

#include "base/error.h"

#define SUMMARY_FILE "summary.csv"

/* Of limit, falsify and tune. */
#define SEARCH_FILE "search.json"
#define COUNTEREXAMPLES "counterexamples"

/* Refuses a folder that holds any command's results, or an unfinished sweep or search. */
bool folder_is_free(const char *folder, Error *error);

/* Refuses results that the user has edited, which folder_clear would leave among the new ones. */
bool folder_check_clear(const char *folder, Error *error);

/* Removes the results of any command, which would pass for the next one's. */
bool folder_clear(const char *folder, Error *error);

/* Refuses a subfolder into which a run could not be saved without loss. It need not exist. */
bool run_folder_check(const char *folder, Error *error);

/* The same for every run that a sweep in `folder` may keep. */
bool kept_runs_check(const char *folder, Error *error);
