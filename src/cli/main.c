#include <gsl/gsl_errno.h>
#include <signal.h>
#include <string.h>

#include "base/text.h"
#include "cli/shared.h"
#include "plugins/external.h"

static const Subcommand *find_command(const char *name, Error *error)
{
    Suggestion suggestion = {.typed = name};
    for (const Subcommand *const *command = subcommands; *command != NULL; command++) {
        if (strcmp((*command)->name, name) == 0) {
            return *command;
        }
        suggestion_offer(&suggestion, (*command)->name);
    }
    fail(error, "no command is called '%s'; %s", name, suggestion_advice(&suggestion));
    return NULL;
}

static void perform(const Subcommand *command, char *const *words, size_t count, Error *error)
{
    Arena arena = {0};
    Arguments arguments = {.command = command->name,
                           .line = (const char *const *)words,
                           .options = command->options,
                           .arena = &arena};
    if (!arguments_parse(&arguments, words + 1, count - 1, error)) {
        arena_free(&arena);
        return;
    }
    Words operands = arguments.operands;
    if (arguments.wants_help) {
        print_help(command, stdout);
    } else if (operands.count < command->least_operands) {
        fail(error, "%s needs %s, as in: %s", command->name, command->operands,
             command->examples[0]);
    } else if (operands.count > command->most_operands) {
        fail(error, "%s takes %s, so '%s' is one too many; see 'veer %s --help'", command->name,
             command->most_operands > 0 ? command->operands : "no operand",
             operands.items[command->most_operands], command->name);
    } else if (load_own_parts(&arguments, error)) {
        command->run(&arguments, error);
        if (error->status < STATUS_BAD_INPUT) {
            external_check(error);
        }
    }
    arena_free(&arena);
}

static void dispatch(char *const *words, size_t count, Error *error)
{
    static const char *const help[] = {"help", "--help", "-h", NULL};
    bool wants_help = text_index(help, words[0]) >= 0;
    if (strcmp(words[0], "--version") == 0) {
        puts("veer " VEER_VERSION);
    } else if (wants_help && count == 1) {
        print_overview(stdout);
    } else {
        const Subcommand *command = find_command(words[wants_help ? 1 : 0], error);
        if (command != NULL && wants_help) {
            print_help(command, stdout);
        } else if (command != NULL) {
            perform(command, words, count, error);
        }
    }
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return STATUS_BAD_INPUT;
    }
    /* Both would end the process, where a failed call can be reported. */
    gsl_set_error_handler_off();
    signal(SIGXFSZ, SIG_IGN);
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);

    Error error = {0};
    dispatch(argv + 1, (size_t)argc - 1, &error);
    if (!flush_standard_output()) {
        fail_errno(&error, "standard output", "write");
    }
    say_faults(&error);
    return (int)error.status;
}
