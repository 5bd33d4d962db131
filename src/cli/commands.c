#include "cli/command.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

#include "report/colour.h"
#include "report/escape.h"

extern const Subcommand reproduce_command;
extern const Subcommand run_command;
extern const Subcommand compare_command;
extern const Subcommand sweep_command;
extern const Subcommand benchmark_command;
extern const Subcommand limit_command;
extern const Subcommand falsify_command;
extern const Subcommand tune_command;
extern const Subcommand merge_command;
extern const Subcommand report_command;
extern const Subcommand check_command;
extern const Subcommand score_command;
extern const Subcommand generate_command;
extern const Subcommand grid_command;
extern const Subcommand validate_command;
extern const Subcommand list_command;
extern const Subcommand schema_command;
extern const Subcommand completion_command;
extern const Subcommand man_command;

// clang-format off
const Subcommand *const subcommands[] = {
    &reproduce_command,
    &run_command,
    &compare_command,
    &sweep_command,
    &benchmark_command,
    &limit_command,
    &falsify_command,
    &tune_command,
    &merge_command,
    &report_command,
    &check_command,
    &score_command,
    &generate_command,
    &grid_command,
    &validate_command,
    &list_command,
    &schema_command,
    &completion_command,
    &man_command,
    NULL,
};
// clang-format on

void print_overview(FILE *out)
{
    fputs("veer runs obstacle-avoidance planners in closed loop and compares them.\n\n"
          "Usage: veer COMMAND [OPTION]...\n\nCommands:\n",
          out);
    for (const Subcommand *const *command = subcommands; *command != NULL; command++) {
        fprintf(out, "  %-10s %s\n", (*command)->name, (*command)->summary);
    }
    fputs("\nExamples:\n", out);
    for (const Subcommand *const *command = subcommands; *command != NULL; command++) {
        fprintf(out, "  %s\n", (*command)->examples[0]);
    }
    fputs("\n'veer COMMAND --help' gives a command's options, 'veer --version' the version.\n"
          "Exit status: 0 the job ran (a collision is a result), 1 a requirement or check failed,\n"
          "2 bad usage or input, 3 the machine failed (disk full, no permission).\n",
          out);
}

void print_help(const Subcommand *command, FILE *out)
{
    fprintf(out, "Usage: veer %s %s%s[OPTION]...\n\n%s\n\nOptions:\n", command->name,
            command->operands, command->operands[0] != '\0' ? " " : "", command->details);
    for (const Option *const *option = command->options; *option != NULL; option++) {
        char usage[64];
        snprintf(usage, sizeof usage, "%s %s", (*option)->name,
                 (*option)->value != NULL ? (*option)->value : "");
        fprintf(out, "  %-22s %s%s\n", usage, (*option)->help,
                (*option)->repeats ? " (repeatable)" : "");
    }
    fprintf(out, "  %-22s %s\n\nExamples:\n", "--help", "print this text");
    for (const char *const *example = command->examples; *example != NULL; example++) {
        fprintf(out, "  %s\n", *example);
    }
}

bool flush_standard_output(void)
{
    static int cause; /* a failed flush drops its text, so the next one would not know why */
    if (fflush(stdout) != 0) {
        cause = errno;
    }
    errno = cause != 0 ? cause : errno;
    return ferror(stdout) == 0;
}

static void say_line(const char *message, Colour colour)
{
    /* Where both go to one file, a message must not land inside a table. */
    flush_standard_output();
    put_coloured(stderr, "veer:", colour);
    fputc(' ', stderr);
    put_plain(stderr, message);
    fputc('\n', stderr);
}

void say(const char *format, ...)
{
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    say_line(message, COLOUR_NONE);
}

void say_faults(const Error *error)
{
    for (const char *line = error->message; *line != '\0';) {
        size_t length = strcspn(line, "\n");
        char message[2048];
        snprintf(message, sizeof message, "%.*s", (int)length, line);
        say_line(message, colour_wanted(stderr) ? COLOUR_RED : COLOUR_NONE);
        line += length + (line[length] == '\n');
    }
}
