/* What a program answers, as the public headers' structs. `root` is the parsed `line`, or NULL if
 * that is not JSON. */
#pragma once

#include <veer/planner.h>

#include "io/json.h"

/* A planner's. Fills in `plan`, and returns what a library would. An invalid line is VEER_ERROR,
 * with its reason. */
int answer_read_plan(const char *line, const cJSON *root, VeerPlan *plan);

/* A tracker's. On failure it adds to `reason`. */
bool answer_read_command(const char *line, const cJSON *root, VeerCommand *command, char *reason,
                         size_t size);
