/* The man page, made from the tables of commands and options. */
#include "cli/command.h"

static const char opening[] = ".SH NAME\n"
                              "veer \\- simulator and benchmark for obstacle-avoidance planners\n"
                              ".SH SYNOPSIS\n"
                              ".B veer\n.I COMMAND\n.RI [ OPERAND ...]\n.RI [ OPTION ...]\n.br\n"
                              ".B veer\n.RI [ COMMAND ]\n.B \\-\\-help\n.br\n"
                              ".B veer \\-\\-version\n"
                              ".SH DESCRIPTION\n"
                              ".B veer\n"
                              "runs a planner, a tracker and a vehicle model in closed loop\n"
                              "on JSON, CommonRoad or OpenSCENARIO files,\n"
                              "and writes CSV trajectories and metric tables.\n"
                              "A scenario or a configuration is a file or a built-in name;\n"
                              ".B veer list\nshows the built-ins and every parameter.\n"
                              "Tables go to standard output, messages to standard error.\n"
                              ".SH COMMANDS\n";

static const char closing[] =
    ".SH EXIT STATUS\n"
    ".TP\n.B 0\nThe job ran. A collision is a result.\n"
    ".TP\n.B 1\nA requirement or a check failed.\n"
    ".TP\n.B 2\nBad usage or input.\n"
    ".TP\n.B 3\nThe machine failed: a full disk, no permission.\n"
    ".SH ENVIRONMENT\n"
    ".TP\n.B NO_COLOR\nIf not empty, turns colour off, as do TERM=dumb and a pipe.\n"
    ".SH FILES\n"
    "Under the prefix of the installation, such as /usr or /usr/local:\n"
    ".TP\n.I share/doc/veer/\nThe manual, starting at README.md, and examples.\n"
    ".TP\n.I share/veer/\nJSON Schemas, and scripts that spread a sweep over many machines.\n"
    ".TP\n.I include/veer/planner.h\nThe interface of a planner plug-in.\n"
    ".SH SEE ALSO\n"
    ".BR gnuplot (1),\n.BR parallel (1),\n.BR sbatch (1)\n";

/* Text that roff takes for no request, and whose dashes and quotes can be pasted into a shell. */
static void put_roff(const char *text)
{
    for (const char *c = text; *c != '\0'; c++) {
        if (*c == '.' && (c == text || c[-1] == '\n')) {
            fputs("\\&", stdout);
        }
        const char *escape = *c == '-' ? "\\-" : *c == '\'' ? "\\(aq" : *c == '\\' ? "\\e" : NULL;
        fputs(escape != NULL ? escape : (char[]){*c, '\0'}, stdout);
    }
}

static void put_option(const Option *option)
{
    fputs(".TP\n\\fB", stdout);
    put_roff(option->name);
    if (option->value != NULL) {
        fputs(" \\fI", stdout);
        put_roff(option->value);
    }
    fputs("\\fR\n", stdout);
    put_roff(option->help);
    puts(option->repeats ? " (repeatable)" : "");
}

static void put_command(const Subcommand *command)
{
    printf(".SS veer %s ", command->name);
    put_roff(command->operands);
    putchar('\n');
    put_roff(command->details);
    putchar('\n');
    for (const Option *const *option = command->options; *option != NULL; option++) {
        put_option(*option);
    }
    for (const char *const *example = command->examples; *example != NULL; example++) {
        fputs(example == command->examples ? ".PP\n$ " : ".br\n$ ", stdout);
        put_roff(*example);
        putchar('\n');
    }
}

static bool man(const Arguments *arguments, Error *error)
{
    (void)arguments;
    (void)error;
    puts(".TH VEER 1 \"\" \"veer " VEER_VERSION "\" \"User Commands\"\n.nh\n.ad l");
    fputs(opening, stdout);
    for (const Subcommand *const *command = subcommands; *command != NULL; command++) {
        put_command(*command);
    }
    fputs(closing, stdout);
    return true;
}

const Subcommand man_command = {
    .name = "man",
    .operands = "",
    .summary = "print the man page",
    .details = "Prints the man page, as roff.",
    .options = (const Option *const[]){NULL},
    .examples = (const char *const[]){"veer man > veer.1", NULL},
    .run = man,
};
