#include "studies/search/tune_plan.h"

#include <inttypes.h>

#include "numeric/cmaes.h"

enum {
    FEW_CASES = 4,         /* so few that a part of them would say little about the rest */
    LEAST_GENERATIONS = 8, /* that CMA-ES needs to find its way at all */
    GENERATIONS_PER_KEY = 2,
    BUDGET_FOR_TWO_REPLAYS = 100,
};

static const double testing_share = 0.25; /* of the budget, at most */
static const double final_share = 0.2;    /* of what is left then */

static void shuffle(TuneCases cases, Random *random)
{
    for (size_t i = cases.count; i > 1; i--) {
        TuneCase *other = &cases.items[random_int(random, 0, (int)i - 1)];
        const TuneCase last = cases.items[i - 1];
        cases.items[i - 1] = *other;
        *other = last;
    }
}

/* A scene that is listed twice counts once, or it could be on both sides. False when out of memory.
 */
static bool list_cases(const Sweep *sweep, Random *random, Arena *arena, TuneCases *cases)
{
    TuneCases scenes = {ARENA_NEW(arena, TuneCase, sweep->scenes.count), 0};
    *cases = (TuneCases){ARENA_NEW(arena, TuneCase, sweep->scenes.count * sweep->seeds), 0};
    if (scenes.items == NULL || cases->items == NULL) {
        return false;
    }
    for (size_t i = 0; i < sweep->scenes.count; i++) {
        scenes.items[scenes.count].scene = i;
        scenes.count += !sweep->scenes.items[i].is_copy;
    }
    shuffle(scenes, random);
    for (; cases->count < scenes.count * sweep->seeds; cases->count++) {
        cases->items[cases->count] = (TuneCase){scenes.items[cases->count / sweep->seeds].scene,
                                                cases->count % sweep->seeds};
    }
    return true;
}

static void hold_out(const Sweep *sweep, TuneCases all, uint64_t budget, double share,
                     TunePlan *plan)
{
    const bool has_scenes = all.count > sweep->seeds;
    const size_t unit = has_scenes ? sweep->seeds : 1;
    const double units = (double)all.count / (double)unit;
    const double affordable = testing_share * (double)budget / (2 * (double)unit);
    const size_t held = share > 0 && units > 1
                            ? unit * (size_t)clamp(lesser(share * units, affordable), 1, units - 1)
                            : 0;
    plan->held_out = held == 0 ? HELD_OUT_NOTHING : has_scenes ? HELD_OUT_SCENES : HELD_OUT_SEEDS;
    plan->testing = (TuneCases){all.items, held};
    plan->tuning = (TuneCases){all.items + held, all.count - held};
}

bool tune_plan(const Sweep *sweep, uint64_t budget, double share, Arena *arena, TunePlan *plan,
               Error *error)
{
    Random random = random_stream(sweep->first_seed, "tune scenes");
    TuneCases all;
    if (!list_cases(sweep, &random, arena, &all)) {
        return fail_memory(error);
    }
    *plan = (TunePlan){.replays = budget >= BUDGET_FOR_TWO_REPLAYS && all.count > 1 ? 2 : 1};
    hold_out(sweep, all, budget, share, plan);
    shuffle(plan->tuning, &random);

    const double population = (double)cmaes_usual_population(sweep->axis_count);
    const double settings =
        population * (LEAST_GENERATIONS + GENERATIONS_PER_KEY * (double)sweep->axis_count);
    const double cases = (double)plan->tuning.count;
    const double left = (double)budget - 2 * (double)(plan->testing.count + plan->replays);
    const bool takes_all =
        cases == 1 || cases * (1 + (cases <= FEW_CASES ? 2 * population : settings / 2)) <= left;
    const double final = takes_all ? 0 : floor(clamp(final_share * left / FINALISTS, 1, cases));
    const double search_runs = left - FINALISTS * final;
    plan->final = (size_t) final;
    plan->batch = takes_all ? plan->tuning.count : (size_t)clamp(search_runs / settings, 1, cases);
    plan->search_runs = (uint64_t)greater(search_runs, 0);
    return search_runs >= population + 1 ||
           fail(error,
                "--budget %" PRIu64 ": is too small to try a generation of settings and test the "
                "best; give several hundred runs",
                budget);
}
