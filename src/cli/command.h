/* The subcommands of veer. Each is one file that defines a Subcommand, listed in cli/commands.c. */
#pragma once

#include <stdio.h>

#include "cli/options.h"

typedef struct {
    const char *name;
    const char *operands; /* as the usage line shows them */
    size_t least_operands, most_operands;
    const char *summary;          /* one line */
    const char *details;          /* a paragraph, wrapped */
    const Option *const *options; /* ends with NULL */
    const char *const *examples;  /* ends with NULL */

    /* A failed check is reported like any fault, with STATUS_CHECK_FAILED. */
    bool (*run)(const Arguments *arguments, Error *error);
} Subcommand;

/* Ends with NULL. */
extern const Subcommand *const subcommands[];

void print_overview(FILE *out);
void print_help(const Subcommand *command, FILE *out);

/* "veer: message", on standard error. */
void say(const char *format, ...) PRINTF_LIKE(1);
void say_faults(const Error *error);

/* False, with errno set, if any of the output so far could not be written. */
bool flush_standard_output(void);
