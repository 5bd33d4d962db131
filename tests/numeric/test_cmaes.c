#include <criterion/logging.h>
#include <gsl/gsl_statistics.h>

#include "base/scalar.h"
#include "numeric/cmaes.h"
#include "support/check.h"

typedef double CubeCost(const CubePoint *point, size_t dimensions);

/* The two classic functions, on [-5, 5] in each coordinate. */
static double sphere(const CubePoint *point, size_t dimensions)
{
    double sum = 0;
    for (size_t i = 0; i < dimensions; i++) {
        sum += square(10 * point->at[i] - 5);
    }
    return sum;
}

static double rosenbrock(const CubePoint *point, size_t dimensions)
{
    double sum = 0;
    for (size_t i = 0; i + 1 < dimensions; i++) {
        double x = 10 * point->at[i] - 5;
        sum += 100 * square(10 * point->at[i + 1] - 5 - x * x) + square(1 - x);
    }
    return sum;
}

/* How many evaluations it takes to get below 1e-8, with restarts; INFINITY past `limit`. */
static double evaluations(CubeCost *cost, CmaesProblem problem, uint64_t seed, double limit)
{
    Arena arena = {0};
    problem.random = random_stream(seed, "test");
    problem.tolerance = 1e-9;
    Cmaes *cmaes = cmaes_create(&problem, &arena);
    CubePoint start;
    for (size_t i = 0; i < CMAES_MAX_DIMENSIONS; i++) {
        start.at[i] = 0.2;
    }
    cmaes_start(cmaes, &start, 0.2);
    for (double count = 0; count < limit;) {
        const CubePoint *points = cmaes_ask(cmaes);
        double costs[CMAES_MAX_POPULATION];
        for (size_t k = 0; k < cmaes_population(cmaes); k++) {
            for (size_t i = 0; i < problem.dimensions; i++) {
                assert_that(points[k].at[i] >= 0 && points[k].at[i] <= 1, "a point left the cube");
            }
            count++;
            if ((costs[k] = cost(&points[k], problem.dimensions)) < 1e-8) {
                arena_free(&arena);
                return count;
            }
        }
        if (!cmaes_tell(cmaes, costs)) {
            cmaes_restart(cmaes, NULL, 0.2);
        }
    }
    arena_free(&arena);
    return INFINITY;
}

enum {
    SEEDS = 20
};

/* The references are python3-cmaes 0.9.1's medians. scripts/cmaes-reference.py measures them, and
 * reads this test's log. */
Test(cmaes, needs_at_most_one_and_a_half_times_the_reference_evaluations)
{
    static const struct {
        const char *name;
        CubeCost *cost;
        size_t dimensions;
        double reference;
    } cases[] = {
        {"sphere", sphere, 2, 265},          {"sphere", sphere, 5, 750},
        {"sphere", sphere, 10, 1470},        {"rosenbrock", rosenbrock, 2, 479},
        {"rosenbrock", rosenbrock, 5, 1872}, {"rosenbrock", rosenbrock, 10, 5426},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double counts[SEEDS];
        for (size_t seed = 0; seed < SEEDS; seed++) {
            counts[seed] = evaluations(
                cases[i].cost, (CmaesProblem){.dimensions = cases[i].dimensions}, seed, 1e5);
            cr_assert(isfinite(counts[seed]));
        }
        double median = gsl_stats_median(counts, 1, SEEDS);
        cr_log_info("median %s %zu %g", cases[i].name, cases[i].dimensions, median);
        cr_assert_leq(median, 1.5 * cases[i].reference);
    }
}

static void assert_solves(CubeCost *cost, CmaesProblem problem, double limit)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        cr_assert(isfinite(evaluations(cost, problem, seed, limit)), "seed %d", (int)seed);
    }
}

Test(cmaes, works_with_one_coordinate)
{
    assert_solves(sphere, (CmaesProblem){.dimensions = 1}, 400);
}

static double off_corner(const CubePoint *point, size_t dimensions)
{
    double sum = 0;
    for (size_t i = 0; i < dimensions; i++) {
        sum += fabs(point->at[i] - (double)(i % 2));
    }
    return sum > 0 ? 1 + sum : 0;
}

Test(cmaes, meets_a_corner_exactly)
{
    assert_solves(off_corner, (CmaesProblem){.dimensions = 6}, 1000);
}

/* The first three coordinates are whole numbers from 0 to 9, and count for little at first. */
static double mixed(const CubePoint *point, size_t dimensions)
{
    double sum = 0;
    for (size_t i = 0; i < dimensions; i++) {
        sum += i < 3 ? 1e-6 * square(lesser(floor(10 * point->at[i]), 9) - 7)
                     : square(point->at[i] - 0.6);
    }
    return sum;
}

Test(cmaes, whole_numbers_still_move_when_the_rest_has_converged)
{
    assert_solves(mixed, (CmaesProblem){.dimensions = 6, .steps = {0.1, 0.1, 0.1}}, 2500);
}

static double hollow_in_a_plateau(const CubePoint *point, size_t dimensions)
{
    (void)dimensions;
    double distance = hypot(point->at[0] - 0.85, point->at[1] - 0.8);
    return distance < 0.1 ? square(distance) : point->at[0] < 0.1 ? NAN : 1;
}

Test(cmaes, crosses_a_plateau_and_takes_nan_as_worst)
{
    assert_solves(hollow_in_a_plateau, (CmaesProblem){.dimensions = 2}, 3000);
}

static double rastrigin(const CubePoint *point, size_t dimensions)
{
    double sum = 0;
    for (size_t i = 0; i < dimensions; i++) {
        double x = 10 * point->at[i] - 5;
        sum += x * x + 10 - 10 * cos(2 * PI * x);
    }
    return sum;
}

Test(cmaes, restarts_find_the_best_of_many_minima)
{
    assert_solves(rastrigin, (CmaesProblem){.dimensions = 2}, 30000);
}
