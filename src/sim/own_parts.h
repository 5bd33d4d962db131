/* The names that users give to parts: labels, names of code, and the code that has been admitted.
 *
 * A name is [LABEL=]PART, where PART is a built-in name, exec:COMMAND, serve:COMMAND or the path of
 * a library. */
#pragma once

#include <veer/planner.h>

#include "sim/config.h"

#define EXEC_PREFIX "exec:"
#define SERVE_PREFIX "serve:"

/* Before a value that is to stay text although it reads as a number. */
#define TEXT_PREFIX "text:"
const char *without_text_prefix(const char *text);

/* The PART of a name, within it. */
const char *name_without_label(const char *name);

/* What tables call it: its label without any quotes round it, or else all of it. NULL when out of
 * memory. */
const char *name_shown(const char *name, Arena *arena);

/* The COMMAND of a name, within it; NULL if it has none. */
const char *name_command(const char *name);

/* Whether a name is that of a library to load or a command to start. */
bool name_refers_to_code(const char *name);

enum {
    MAX_OWN_PARTS = 64
};

typedef struct {
    Role role;
    const PartInfo *info;
    const VeerParamSpec *declared; /* its parameters, ending with {0}; NULL if it takes any */
} OwnPart;

/* Adds to the parts that role_find knows, before any thread is started. False if there are too
 * many. */
bool own_part_add(OwnPart part);

const OwnPart *own_parts(void); /* ends with {0} */

/* By its PART. NULL if there is none. */
const OwnPart *own_part_find(Role role, const char *name);

/* OwnPart.declared; NULL also for a part that is not among them. */
const VeerParamSpec *own_part_declared(const PartInfo *info);

/* Letter case is ignored. NULL if there is none. */
const VeerParamSpec *declared_find(const VeerParamSpec *declared, const char *name);
