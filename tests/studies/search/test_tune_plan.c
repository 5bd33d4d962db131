#include "base/random.h"
#include "studies/search/tune_plan.h"
#include "support/check.h"

enum {
    MOST_SCENES = 60,
    MOST_SEEDS = 5
};

static void assert_each_case_has_one_side(const Sweep *sweep, const TunePlan *plan)
{
    int sides[MOST_SCENES][MOST_SEEDS] = {{0}};
    for (size_t i = 0; i < plan->tuning.count; i++) {
        sides[plan->tuning.items[i].scene][plan->tuning.items[i].repeat] += 1;
    }
    for (size_t i = 0; i < plan->testing.count; i++) {
        sides[plan->testing.items[i].scene][plan->testing.items[i].repeat] += 10;
    }
    for (size_t i = 0; i < sweep->scenes.count * sweep->seeds; i++) {
        const size_t scene = i / sweep->seeds;
        const int side = sides[scene][i % sweep->seeds];
        assert_that(sweep->scenes.items[scene].is_copy ? side == 0 : side == 1 || side == 10,
                    "scene %zu", scene);
        assert_that(plan->held_out != HELD_OUT_SCENES || side == sides[scene][0],
                    "a scene's seeds are parted");
    }
}

Test(tune_plan, keeps_to_any_budget_and_never_tunes_on_what_it_tests)
{
    Random random = random_stream(1, "plans");
    size_t planned = 0;
    for (uint64_t draw = 0; draw < 3000; draw++) {
        SweepScene scenes[MOST_SCENES] = {{0}};
        const Sweep sweep = {
            .scenes = {.items = scenes,
                       .count = (size_t)random_int(&random, 1, draw % 2 ? 3 : MOST_SCENES)},
            .seeds = (uint64_t)random_int(&random, 1, MOST_SEEDS),
            .axis_count = (size_t)random_int(&random, 1, 8),
            .first_seed = draw};
        for (size_t i = 1; i < sweep.scenes.count; i++) {
            scenes[i].is_copy = random_int(&random, 0, 9) == 0;
        }
        const uint64_t budget = (uint64_t)exp(random_uniform(&random, 0, 10));
        Arena arena = {0};
        TunePlan plan;
        if (tune_plan(&sweep, budget, random_uniform(&random, 0, 1), &arena, &plan, &(Error){0})) {
            planned++;
            assert_each_case_has_one_side(&sweep, &plan);
            assert_that(plan.search_runs + FINALISTS * plan.final +
                                2 * (plan.testing.count + plan.replays) <=
                            budget,
                        "draw %d", (int)draw);
            assert_that(plan.batch >= 1 && plan.batch <= plan.tuning.count &&
                            plan.search_runs >= 5 * plan.batch,
                        "draw %d", (int)draw);
        } else {
            assert_that(budget < 40, "a budget of %d is refused", (int)budget);
        }
        arena_free(&arena);
    }
    cr_assert_gt(planned, 1500);
}
