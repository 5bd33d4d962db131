#include "base/random.h"
#include "planners/spacetime/coarse.h"
#include "support/check.h"
#include "support/street.h"

static Street street;
static SpacetimeProblem problem;

static void release(void)
{
    street_free(&street);
}

TestSuite(spacetime_coarse, .fini = release);

/* Random cars round the ego, on a straight road or a bend. */
static void draw_problem(Random *random, double speed, bool bends)
{
    street_free(&street);
    street_init(&street, "spacetime", speed);
    if (bends) {
        street_bend(&street, 5, random_uniform(random, 40, 300));
    }
    for (int i = 0; i < STREET_MAX_CARS; i++) {
        double s = random_uniform(random, -25, 60);
        double d = random_uniform(random, 0, 7);
        street_add_car(&street, s, d, random_uniform(random, -10, 25) * (i > 0));
    }
    street_start(&street);
    problem = (SpacetimeProblem){0};
    assert_that(spacetime_problem_init(&problem, (SpacetimeSettings *)street.settings,
                                       &street.mission, &street.arena),
                "no memory");
    spacetime_problem_update(&problem, &street.seen);
}

/* A lone move is its own bounds, so that nothing is left out on account of the others. */
Test(spacetime_coarse, a_move_costs_the_same_in_any_batch_and_in_either_build)
{
    Random random = random_stream(1, "batches");
    const CoarseLayer layer = {.first = 1, .last = 9, .bound = INFINITY};
    int contacts = 0;
    for (int trial = 0; trial < 40; trial++) {
        double speed = random_uniform(&random, 0, 25);
        draw_problem(&random, speed, trial % 2 == 1);
        const CoarseProgress from = {{{0, 1.75}, speed, 0, 0}, 0, INFINITY};
        CoarseBatch batch = {.count = (size_t)random_int(&random, 2, COARSE_MAX_MOVES)};
        for (size_t i = 0; i < batch.count; i++) {
            double accel = random_uniform(&random, -8, 4);
            batch.moves[i] = (CoarseMove){accel, random_uniform(&random, 0, 7), i % 3 == 0};
        }
        coarse_drive(&problem, &layer, &from, &batch);
        problem.is_wide = false;
        for (size_t i = 0; i < batch.count; i++) {
            CoarseBatch lone = {.count = 1, .moves = {batch.moves[i]}};
            coarse_drive(&problem, &layer, &from, &lone);
            assert_near(batch.cost[i], lone.cost[0], 0);
            assert_near(batch.s[i], lone.s[0], 0);
            assert_near(batch.d[i], lone.d[0], 0);
            contacts += lone.cost[0] > 1000;
        }
    }
    cr_expect_gt(contacts, 100);
}
