#include "library/cases.h"

#include "sweep/parameter_cases.h"

const DistributionCases *cases_list(SweepScenes scenes, Arena *arena, Error *error)
{
    DistributionCases *cases = ARENA_NEW(arena, DistributionCases, 1);
    if (cases == NULL) {
        fail_memory(error);
        return NULL;
    }
    Sweep *sweep = &cases->sweep;
    cases->stack.name = "default";
    *sweep = (Sweep){.scenes = scenes,
                     .stacks = &cases->stack,
                     .stack_count = 1,
                     .samples = 1,
                     .seeds = 1,
                     .shards = 1};
    if (!sweep_take_parameters(sweep, arena, error)) {
        return NULL;
    }
    if (sweep->excluded != NULL &&
        (cases->runs = ARENA_NEW(arena, uint64_t, sweep_runs(sweep))) == NULL) {
        fail_memory(error);
        return NULL;
    }
    cases->count = cases->runs == NULL ? sweep_runs(sweep) : 0;
    for (uint64_t run = 0; cases->runs != NULL && run < sweep_runs(sweep); run++) {
        if (!sweep_leaves_out(sweep, run)) {
            cases->runs[cases->count++] = run;
        }
    }
    return cases;
}

bool cases_choose(const DistributionCases *cases, size_t index, Arena *arena, SweepScene *scene)
{
    Job job = {0};
    SweepPoint *point = ARENA_NEW(arena, SweepPoint, 1);
    if (point == NULL) {
        return false;
    }
    sweep_point(&cases->sweep, cases->runs != NULL ? cases->runs[index] : index, point);
    bool is_whole = sweep_job(&cases->sweep, point, &job, arena, &(Error){0});
    scene->sets = job.overrides;
    scene->set_count = job.override_count;
    return is_whole;
}
