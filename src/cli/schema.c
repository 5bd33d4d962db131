#include "report/schema.h"

#include "base/text.h"
#include "cli/command.h"

static bool schema(const Arguments *arguments, Error *error)
{
    const char *name = arguments->operands.items[0];
    int kind = text_index(schema_names, name);
    if (kind < 0) {
        return fail(error, "no schema is called '%s'; expected scenario, config or suite", name);
    }
    return schema_print((SchemaKind)kind, stdout, arguments->arena, error);
}

const Subcommand schema_command = {
    .name = "schema",
    .operands = "scenario|config|suite",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "print the JSON Schema of scenarios, configurations or suites, for an editor",
    .details =
        "Prints a JSON Schema, with which an editor completes keys, shows their meaning and\n"
        "marks typos. Name it in a file as \"$schema\": \"scenario.schema.json\".",
    .options = (const Option *const[]){NULL},
    .examples = (const char *const[]){"veer schema scenario > scenario.schema.json", NULL},
    .run = schema,
};
