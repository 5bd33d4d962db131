/* The options that several commands have, and how they are read. */
#pragma once

#include "api/job.h"
#include "api/requirement.h"
#include "cli/command.h"
#include "formats/commonroad/commonroad.h"
#include "formats/results.h"
#include "report/table.h"

extern const Option problem_option, ego_option;
extern const Option config_option, planner_option, tracker_option, model_option, set_option;
extern const Option allow_code_option, timing_option, seed_option, require_option, out_option,
    format_option;

bool read_table_format(const Arguments *arguments, TableFormat *format, Error *error);

/* --planner, --tracker, --model and --set, in the order in which they apply, after any that the job
 * has. `planner` is the value of the first, or NULL. */
bool read_overrides(const Arguments *arguments, const char *planner, Job *job, Error *error);

/* The names that --planner, --tracker or --model gives: a list in a command that takes several. */
bool read_part_names(const Arguments *arguments, const Option *option, Words *names, Error *error);

/* Loads the libraries, and registers the commands, that --planner and --tracker name. */
bool load_own_parts(const Arguments *arguments, Error *error);

/* With --allow-code, the same for a configuration from a file that the command line names. */
bool allow_code_of(const Arguments *arguments, const Document *config, Error *error);

/* Refuses a folder that holds a batch's results, and says so if an earlier run will be replaced.
 * `folder` may be NULL. */
bool check_run_folder(const char *folder, Error *error);

/* Takes what commonroad_ignored gives. A command calls it once. */
void say_ignored(unsigned ignored);

/* Takes the count of scenes_list_folder. */
void say_xosc_left_out(size_t count);

/* Warns that a repeated run may not give its stored results. Does nothing if `version` is NULL. */
void say_other_version(const char *source, const char *version);

bool read_seed(const Arguments *arguments, uint64_t *seed, Error *error);

typedef struct {
    Requirement *items;
    size_t count;
    Requirement *times; /* those on planning time */
    size_t time_count;
} Requirements;

/* `rates` says whether the command can check success_rate. */
bool read_requirements(const Arguments *arguments, bool rates, Requirements *requirements,
                       Error *error);

/* The same for a command that times its runs, and so calls check_plan_times. */
bool read_timed_requirements(const Arguments *arguments, Requirements *requirements, Error *error);

bool check_plan_times(const Requirements *requirements, const char *run, const Timing *timing,
                      Error *error);

/* Adds a fault for each that the run does not meet. `run` names it in the message. */
bool check_requirements(const Requirements *requirements, const char *run, const RunResult *result,
                        Error *error);

/* The table of one run, its reason if it has one, and its requirements. */
bool print_run(Arena *arena, TableFormat format, const RunLabels *labels, const RunResult *result,
               const Requirements *requirements, Error *error);
