/* What stands behind a Veer of <veer/veer.h>, and how its functions enter and leave the library. */
#pragma once

#include <locale.h>
#include <veer/veer.h>

#include "formats/results.h"
#include "library/caller.h"
#include "library/request.h"
#include "library/tables.h"

/* All zero with no run. */
typedef struct {
    Arena arena;
    const Setup *setup;
    Tables tables;
    Simulation *simulation; /* with `caller`, only for a run that is stepped */
    Caller *caller;
    const RunResult *result; /* with `fields`, once it has ended */
    VeerField *fields;
    size_t field_count;
} HandleRun;

struct Veer {
    locale_t c_locale, host_locale;
    Error error, warnings;
    LibraryRequest request;
    HandleRun run;
    char *line; /* the last JSON that was asked for */
};

/* Puts the thread in the C locale and clears the error. False for a null handle. */
bool handle_enter(Veer *veer);

/* Undoes that, and returns the status of the error. */
VeerStatus handle_leave(Veer *veer);

/* Leaves with VEER_BAD_CALL. */
VeerStatus handle_refuse(Veer *veer, const char *function, const char *why);

void handle_discard_run(Veer *veer);
