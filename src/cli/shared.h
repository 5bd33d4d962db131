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
extern const Option seed_option, require_option, out_option, format_option;

bool read_table_format(const Arguments *arguments, TableFormat *format, Error *error);

/* --planner, --tracker, --model and --set, in the order in which they apply, after any that the job
 * has. `planner` is the value of the first, or NULL. */
bool read_overrides(const Arguments *arguments, const char *planner, Job *job, Error *error);

/* Loads the libraries, and registers the commands, that --planner names. */
bool load_own_planners(const Arguments *arguments, Error *error);

/* Refuses a folder that holds a batch's results, and says so if an earlier run will be replaced.
 * `folder` may be NULL. */
bool check_run_folder(const char *folder, Error *error);

/* Takes what commonroad_ignored gives. A command calls it once. */
void say_ignored(unsigned ignored);

/* Warns that a repeated run may not give its stored results. Does nothing if `version` is NULL. */
void say_other_version(const char *source, const char *version);

bool read_seed(const Arguments *arguments, uint64_t *seed, Error *error);

typedef struct {
    Requirement *items;
    size_t count;
} Requirements;

/* `rates` says whether the command can check success_rate. */
bool read_requirements(const Arguments *arguments, bool rates, Requirements *requirements,
                       Error *error);

/* Adds a fault for each that the run does not meet. `run` names it in the message. */
bool check_requirements(const Requirements *requirements, const char *run, const RunResult *result,
                        Error *error);

/* The table of one run, its reason if it has one, and its requirements. */
bool print_run(Arena *arena, TableFormat format, const RunLabels *labels, const RunResult *result,
               const Requirements *requirements, Error *error);
