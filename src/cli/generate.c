#include "studies/generate/generate.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/shared.h"

static const Option count_option = {"--count", "N", "how many scenes to write", false};
static const Option replace_option = {"--force", NULL, "replace the generated scenes in --out",
                                      false};

static bool generate(const Arguments *arguments, Error *error)
{
    const char *folder = option_value(arguments, &out_option);
    if (folder == NULL || !option_given(arguments, &count_option)) {
        return fail(error, "generate needs --count N and --out DIR");
    }
    uint64_t count = 0;
    SceneSet set = {.family = arguments->operands.items[0]};
    if (!option_count(arguments, &count_option, 1, GENERATE_MAX_SCENES, &count, error) ||
        !read_seed(arguments, &set.seed, error)) {
        return false;
    }
    set.count = count;
    if (!take_out_folder(arguments, error) ||
        !generate_folder(&set, folder, option_given(arguments, &replace_option), error)) {
        return false;
    }
    say("wrote %zu scene%s to %s", set.count, plural(set.count), folder);
    return true;
}

const Subcommand generate_command = {
    .name = "generate",
    .operands = "FAMILY",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write a seeded set of solvable scenes",
    .details =
        "Writes FAMILY-00000.json and so on. FAMILY is parked or three-lane (a car on a road), or\n"
        "meeting or crowd (a tracked vehicle on open ground). Every scene has a comfortable\n"
        "solution, and in every one holding speed and course ends in a collision.\n"
        "clutter has rocks, corridors, doorways, dead ends and crowds, for a small and a large\n"
        "tracked vehicle, in six grades; its solutions stop to turn.\n"
        "r157-cut-in, r157-cut-out and r157-braking are cases of UN R157's tests, which may have\n"
        "no solution.",
    .options =
        (const Option *const[]){&count_option, &seed_option, &out_option, &replace_option, NULL},
    .examples =
        (const char *const[]){"veer generate parked --count 100 --seed 1 --out out/scenes", NULL},
    .run = generate,
};
