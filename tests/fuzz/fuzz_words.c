/* Values from the command line, one a line: overrides, axes, requirements and formulas. */
#include <string.h>

#include "api/job.h"
#include "api/requirement.h"
#include "formats/override.h"
#include "fuzz/harness.h"
#include "numeric/formula.h"
#include "sweep/axis.h"

enum {
    MAX_WORDS = 8
};

static void read_axis(const char *word, bool sampled, Arena *arena)
{
    Error error = {0};
    Axis axis;
    AxisValue value;
    NumberText digits;
    if (fuzz_verdict(axis_parse(word, sampled, arena, &axis, &error), &error)) {
        axis_cell(sampled ? axis_sample_value(&axis, 0.5, &value)
                          : axis_grid_value(&axis, axis.count - 1, &value),
                  &digits);
    }
}

static void read_requirement(const char *word)
{
    Error error = {0};
    Requirement requirement;
    if (fuzz_verdict(requirement_parse(word, &requirement, &error), &error)) {
        requirement_holds(&requirement, &(RunResult){0});
        requirement_finding(&requirement, &(RunResult){0});
    }
}

static int find_name(FormulaNames *names, const char *name)
{
    text_append(names->fault, sizeof names->fault, "%s", name[0] == 'z' ? "unknown" : "");
    return name[0] == 'z' ? -1 : name[0] & 3;
}

static void read_formula(const char *word, Arena *arena)
{
    FormulaNames names = {.find = find_name};
    Formula formula;
    if (formula_compile(word, &names, arena, &formula)) {
        formula_value(&formula, (const double[]){0, 1, NAN, -2.5});
    } else {
        fuzz_require(names.fault[0] != '\0', "a formula is refused with a reason", &(Error){0});
    }
}

void fuzz_one(const char *bytes, size_t size, Arena *arena)
{
    Override overrides[MAX_WORDS];
    Job job = {.overrides = overrides, .warnings = &(Error){0}};
    char *rest = memcpy(arena_alloc(arena, size + 1, 1), bytes, size);
    for (char *word = NULL;
         job.override_count < MAX_WORDS && (word = strtok_r(rest, "\n", &rest));) {
        read_axis(word, false, arena);
        read_axis(word, true, arena);
        read_requirement(word);
        read_formula(word, arena);
        job.override_count +=
            override_parse(word, "--set", arena, &overrides[job.override_count], &(Error){0});
    }
    Error error = {0};
    Setup setup;
    fuzz_verdict(job_load(&job, "parked-cars", arena, &error) &&
                     job_prepare(&job, arena, &setup, &error),
                 &error);
}
