/* Errors as values. The caller owns the Error and starts it as {0}. Faults add up, a line each, so
 * that a reader can report everything that is wrong with a file at once. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The command's exit codes. */
typedef enum {
    STATUS_OK = 0,
    STATUS_CHECK_FAILED = 1,
    STATUS_BAD_INPUT = 2,
    STATUS_SYSTEM = 3,
    STATUS_INTERRUPTED = 130, /* as a shell reports Ctrl-C */
} Status;

typedef struct {
    Status status; /* the most severe so far */
    int count;     /* faults so far, also those that no longer fit in the message */
    char message[4096];
} Error;

/* Whether there are so many faults that looking for more would help nobody. */
static inline bool error_limit_reached(const Error *error)
{
    return error->count >= 50;
}

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Each adds one fault and returns false, for `return fail(...)`. */
bool fail(Error *error, const char *format, ...) PRINTF_LIKE(2);
bool fail_with(Error *error, Status status, const char *format, ...) PRINTF_LIKE(3);

static inline bool fail_memory(Error *error)
{
    fail_with(error, STATUS_SYSTEM, "out of memory");
    return false;
}

/* Adds the faults of another Error. */
bool fail_with_faults(Error *error, const Error *faults);

/* "PATH: cannot ACTION: <errno's text>". A wrong path is bad input; the rest is the machine's. */
bool fail_errno(Error *error, const char *path, const char *action);
