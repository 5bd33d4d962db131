#include <stdlib.h>
#include <string.h>

#include "cli/collector.h"
#include "cli/report.h"
#include "sweep/merge.h"

static bool is_among(const char *folder, Words others)
{
    char path[PATH_MAX];
    char other[PATH_MAX];
    for (size_t i = 0; realpath(folder, path) != NULL && i < others.count; i++) {
        if (realpath(others.items[i], other) != NULL && strcmp(path, other) == 0) {
            return true;
        }
    }
    return false;
}

static bool merge(const Arguments *arguments, Error *error)
{
    const char *folder = option_value(arguments, &out_option);
    if (folder == NULL || is_among(folder, arguments->operands)) {
        return fail(error, "merge needs --out DIR, a folder other than the shards' own");
    }
    Merge plan;
    Collector collector;
    if (!merge_plan(arguments->operands.items, arguments->operands.count, folder, arguments->arena,
                    &plan, error) ||
        !collector_init(&collector, arguments, &plan.whole, error)) {
        return false;
    }
    bool complete =
        collector_open(&collector, error) && merge_rows(&plan, folder, &collector.consumer, error);
    return collector_finish(&collector, complete, true, error);
}

static bool merge_and_report(const Arguments *arguments, Error *error)
{
    return with_report(merge, arguments, error);
}

const Subcommand merge_command = {
    .name = "merge",
    .operands = "DIR...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "put the shards of a sweep together",
    .details =
        "Joins the folders of 'sweep --shard' into the folder that the whole sweep would have\n"
        "written. It names any shard that is missing, repeated, unfinished or foreign.",
    .options = (const Option *const[]){&out_option, &report_option, &force_option, &require_option,
                                       &timing_option, &format_option, NULL},
    .examples = (const char *const[]){"veer merge out/shards/* --out out/merged", NULL},
    .run = merge_and_report,
};
