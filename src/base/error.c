#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

__attribute__((format(printf, 3, 0))) static void add_fault(Error *error, Status status,
                                                            const char *format, va_list arguments)
{
    static const char overflow[] = "\n(and more)";
    char line[1024];
    vsnprintf(line, sizeof line, format, arguments);
    text_drop_partial_character(line);

    size_t used = strlen(error->message);
    size_t room = sizeof error->message - used;
    if (strlen(line) + 1 + sizeof overflow <= room) {
        snprintf(error->message + used, room, "%s%s", used > 0 ? "\n" : "", line);
    } else if (strstr(error->message, overflow) == NULL) {
        snprintf(error->message + used, room, "%s", overflow);
    }
    error->count++;
    if (status > error->status) {
        error->status = status;
    }
}

bool fail(Error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_fault(error, STATUS_BAD_INPUT, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_with(Error *error, Status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_fault(error, status, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_errno(Error *error, const char *path, const char *action)
{
    int code = errno;
    char cause[128] = "unknown cause";
    (void)strerror_r(code, cause, sizeof cause);
    bool wrong_path = code == ENOENT || code == ENOTDIR || code == EISDIR || code == ENAMETOOLONG;
    return fail_with(error, wrong_path ? STATUS_BAD_INPUT : STATUS_SYSTEM, "%s: cannot %s: %s",
                     path, action, cause);
}

bool fail_with_faults(Error *error, const Error *faults)
{
    for (const char *line = faults->message; *line != '\0';) {
        size_t length = strcspn(line, "\n");
        fail_with(error, faults->status, "%.*s", (int)length, line);
        line += length + (line[length] == '\n');
    }
    return false;
}
