#include <string.h>

#include "cli/shared.h"
#include "report/catalog.h"

static const Option all_option = {"--all", NULL, "also show the advanced parameters", false};

static const char scaling_note[] =
    "\nA default with an entry under 'scales' follows the vehicle: it is multiplied by that.\n"
    "size is the root of the footprint's area over the standard vehicle's (4 by 2.2 m on tracks,\n"
    "4.5 by 1.8 m for a car). time is size over the ratio of the top speeds (15 m/s, 55 m/s), "
    "held\n"
    "between 1 and the root of size. Both are 1 for a car of 2 m or more on a road.\n";

static bool find_prefixed(const char *name, const char *prefix, const char *folder,
                          Builtin *builtin)
{
    return text_starts_with(name, prefix) && builtin_find(folder, name + strlen(prefix), builtin);
}

static bool print_builtin(const char *name)
{
    Builtin builtin;
    bool found = builtin_find(BUILTIN_SCENARIOS, name, &builtin) ||
                 builtin_find(BUILTIN_CONFIGS, name, &builtin) ||
                 builtin_find(BUILTIN_VEHICLES, name, &builtin) ||
                 builtin_find(BUILTIN_SUITES, name, &builtin) ||
                 find_prefixed(name, "configs/", BUILTIN_CONFIGS, &builtin) ||
                 find_prefixed(name, "claims/", BUILTIN_CLAIMS, &builtin);
    if (found) {
        fputs(builtin.text, stdout);
    }
    return found;
}

static bool list(const Arguments *arguments, Error *error)
{
    TableFormat format = FORMAT_TEXT;
    if (!read_table_format(arguments, &format, error)) {
        return false;
    }
    Table table = {.arena = arguments->arena};
    const char *name = arguments->operands.count > 0 ? arguments->operands.items[0] : NULL;
    CatalogEntry entry = {0};
    if (name == NULL) {
        catalog_overview(&table);
    } else if (!catalog_lookup(name, option_given(arguments, &all_option), &table, &entry)) {
        Suggestion suggestion = {.typed = name};
        catalog_suggest(&suggestion, arguments->arena);
        return print_builtin(name) ||
               fail(error, "nothing is called '%s'; %s", name, suggestion_advice(&suggestion));
    }
    if (entry.summary != NULL && format == FORMAT_TEXT) {
        printf("%s: %s\n\n", name, entry.summary);
    }
    if (!table_print(&table, format, stdout, error)) {
        return false;
    }
    if (entry.scales && format == FORMAT_TEXT) {
        fputs(scaling_note, stdout);
    }
    if (entry.hidden > 0 && format == FORMAT_TEXT) {
        printf("\n%zu advanced parameter%s not shown; 'veer list %s --all' shows %s.\n",
               entry.hidden, entry.hidden == 1 ? " is" : "s are", name,
               entry.hidden == 1 ? "it" : "them");
    }
    return true;
}

const Subcommand list_command = {
    .name = "list",
    .operands = "[TOPIC|NAME]",
    .most_operands = 1,
    .summary = "list planners, trackers, models, metrics, built-ins and their parameters",
    .details =
        "A TOPIC is planners, trackers, models, metrics, scenarios, configs, vehicles, papers\n"
        "or suites. The NAME of a part, or of a section such as road, gives its parameters.\n"
        "The NAME of a built-in gives its JSON, to copy and change; claims/lu gives a paper's,\n"
        "and configs/rss a configuration that has a planner's name.",
    .options = (const Option *const[]){&all_option, &format_option, NULL},
    .examples = (const char *const[]){"veer list planners", "veer list hpfsm --all",
                                      "veer list parked-cars > mine.json", NULL},
    .run = list,
};
