/* What limit, falsify and tune have in common: their options, their folder and the progress bar. */
#pragma once

#include "cli/collector.h"
#include "cli/report.h"
#include "cli/sweep_request.h"
#include "studies/search/search.h"

extern const Option budget_option;

/* A sweep's options of those names, with the help that holds for a search. */
extern const Option search_sample_option, search_require_option, search_resume_option;

/* For the end of a command's list of options. */
#define SEARCH_OPTIONS                                                                          \
    &trackers_option, &models_option, &allow_code_option, &set_option, &problem_option,         \
        &ego_option, &search_require_option, &seed_option, &jobs_option, &search_resume_option, \
        &force_option, &out_option, &report_option, &format_option

/* It points into itself, so it is not to be copied. */
typedef struct {
    Search search;
    const Arguments *arguments;
    const char *folder; /* NULL without --out */
    TableFormat format;
    uint64_t expected_runs; /* for the progress bar; it may be changed on the way */
    cJSON *sentences; /* a list of what it has to say, the conclusion last; saved for the report */
    TrialLog log;
    ProgressBar bar;
} SearchCommand;

/* For a sweep from read_sweep. Refuses one that has no sampled key or cannot run, and writes
 * nothing yet. Without --require, the requirement is success==1. */
bool search_command_read(SearchCommand *command, const Arguments *arguments, Sweep *sweep,
                         Error *error);

/* Takes the folder. `own_files`, which ends with NULL, are those that the command will add. Always
 * to be followed by search_command_close. */
bool search_command_open(SearchCommand *command, const char *const *own_files,
                         uint64_t expected_runs, Error *error);

/* Call it when the command's own files are written, and before anything is printed. `title` is the
 * report's. Returns whether the search is finished, and says how to resume it if not. */
bool search_command_close(SearchCommand *command, bool finished, const char *title, Error *error);

/* The last of the sentences, of which there must be one. */
const char *search_command_conclusion(const SearchCommand *command);

/* Says the sentences. Unless `passed`, the last is a failed check. */
bool search_command_conclude(const SearchCommand *command, bool passed, Error *error);

/* Writes a table into the folder as CSV, if there is one. */
bool search_command_save(const SearchCommand *command, const char *name, const Table *table,
                         Error *error);
