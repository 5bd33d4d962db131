#include <gsl/gsl_qrng.h>
#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>

#include "base/random.h"
#include "numeric/sobol.h"
#include "numeric/statistics.h"
#include "support/check.h"

static double array_at(void *values, uint64_t index)
{
    return ((const double *)values)[index];
}

static Series series_of_array(double *values, size_t count)
{
    return (Series){array_at, values, count};
}

Test(statistics, wilson_intervals_solve_the_score_equation)
{
    Interval interval = wilson_interval(81, 263);
    for (int end = 0; end < 2; end++) {
        double p = end == 0 ? interval.low : interval.high;
        assert_near(fabs(81.0 / 263 - p) / sqrt(p * (1 - p) / 263), 1.959964, 1e-6);
    }
    cr_assert_lt(interval.low, interval.high);
    cr_assert_eq(wilson_interval(20, 20).high, 1);
    assert_near(wilson_interval(20, 20).low, 20 / (20 + 3.841459), 1e-6);
}

Test(statistics, quantiles_of_a_long_series_are_those_of_a_full_sort)
{
    static double values[9001];
    Random random = random_stream(3, "quantiles");
    for (int round = 0; round < 6; round++) {
        size_t count = (size_t)random_int(&random, 2049, 9000);
        for (size_t i = 0; i < count; i++) {
            double value = random_gaussian(&random, 3);
            values[i] = round % 2 == 0 ? value : floor(value);
        }
        values[count] = NAN;
        Distribution found = series_distribution(series_of_array(values, count + 1));
        gsl_sort(values, 1, count);
        cr_assert_eq(found.count, count);
        assert_near(found.median, gsl_stats_quantile_from_sorted_data(values, 1, count, 0.5),
                    1e-12);
        assert_near(found.p95, gsl_stats_quantile_from_sorted_data(values, 1, count, 0.95), 1e-12);
    }
}

Test(statistics, a_bootstrap_interval_is_as_wide_as_the_normal_theory_says)
{
    static double values[20000];
    Random random = random_stream(4, "bootstrap");
    for (size_t count = 200; count <= 20000; count *= 10) {
        for (size_t i = 0; i < count; i++) {
            values[i] = 5 + random_gaussian(&random, 2);
        }
        MeanEstimate estimate = series_bootstrap(series_of_array(values, count));
        double reach = 1.96 * gsl_stats_sd(values, 1, count) / sqrt((double)count);
        assert_near(estimate.interval.low, gsl_stats_mean(values, 1, count) - reach, 0.15 * reach);
        assert_near(estimate.interval.high, gsl_stats_mean(values, 1, count) + reach, 0.15 * reach);
    }
}

Test(sobol, any_point_is_the_one_that_gsl_steps_to)
{
    for (uint64_t count = 1023; count <= 1025; count++) {
        Sobol sobol;
        cr_assert(sobol_init(&sobol, 5, count));
        gsl_qrng *generator = gsl_qrng_alloc(gsl_qrng_sobol, 5);
        for (uint64_t i = 0; i < count; i++) {
            double point[5];
            gsl_qrng_get(generator, point);
            for (size_t k = 0; k < 5; k++) {
                assert_near(sobol_at(&sobol, i, k), point[k], 0);
            }
        }
        gsl_qrng_free(generator);
    }
}

enum {
    RUNS_PER_SCENE = 6,
    EXPERIMENTS = 400
};

static uint64_t scene_of_run(void *values, uint64_t index)
{
    (void)values;
    return index / RUNS_PER_SCENE;
}

static bool covers(MeanEstimate estimate, double truth)
{
    return estimate.interval.low <= truth && truth <= estimate.interval.high;
}

/* A scene's effect has the variance 1 and a run's 1/4, about a mean of 0. Runs taken as independent
 * understate the variance by 1 + 5 * 0.8, which leaves a coverage of 2 Phi(1.96 / sqrt 5) - 1 =
 * 62%. The bounds are three standard errors of a share of 400. */
Test(statistics, resampling_whole_scenes_covers_the_true_mean_95_times_in_100)
{
    Random random = random_stream(1, "coverage");
    double values[20 * RUNS_PER_SCENE];
    for (size_t scenes = 5; scenes <= 20; scenes += 15) {
        double together = 0, apart = 0;
        for (int experiment = 0; experiment < EXPERIMENTS; experiment++) {
            double effect = 0;
            for (size_t i = 0; i < scenes * RUNS_PER_SCENE; i++) {
                effect = i % RUNS_PER_SCENE == 0 ? random_gaussian(&random, 1) : effect;
                values[i] = effect + random_gaussian(&random, 0.5);
            }
            Series series = series_of_array(values, scenes * RUNS_PER_SCENE);
            together += covers(cluster_bootstrap(series, scene_of_run), 0);
            apart += scenes == 5 && covers(series_bootstrap(series), 0);
        }
        assert_near(together / EXPERIMENTS, 0.95, 0.033);
        cr_assert_lt(apart / EXPERIMENTS, 0.7);
    }
}

/* A scene's chance of success is 1 - u^k for a uniform u, whose mean is k / (k + 1). */
Test(statistics, a_share_over_scenes_covers_the_true_rate_at_least_95_times_in_100)
{
    Random random = random_stream(2, "coverage");
    double values[30 * RUNS_PER_SCENE];
    for (int k = 1; k <= 16; k *= 4) {
        double covered = 0;
        for (int experiment = 0; experiment < EXPERIMENTS; experiment++) {
            double chance = 0;
            for (size_t i = 0; i < COUNT_OF(values); i++) {
                chance =
                    i % RUNS_PER_SCENE == 0 ? 1 - pow(random_uniform(&random, 0, 1), k) : chance;
                values[i] = random_uniform(&random, 0, 1) < chance;
            }
            covered +=
                covers(cluster_share(series_of_array(values, COUNT_OF(values)), scene_of_run),
                       k / (k + 1.0));
        }
        cr_assert_geq(covered / EXPERIMENTS, 0.95);
    }
}

Test(statistics, runs_that_agree_within_each_scene_are_worth_one_trial_a_scene)
{
    double values[30 * RUNS_PER_SCENE];
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        values[i] = 1;
    }
    MeanEstimate share = cluster_share(series_of_array(values, COUNT_OF(values)), scene_of_run);
    assert_near(share.interval.low, 30 / (30 + 3.841459), 1e-6);
    cr_assert_eq(share.interval.high, 1);
}

static uint64_t two_by_two(void *values, uint64_t index)
{
    (void)values;
    return index / 2;
}

Test(statistics, the_sign_flip_test_gives_fishers_value_for_darwins_plants)
{
    /* Fisher, The Design of Experiments, section 21: 1,726 of the 32,768 ways. */
    double heights[] = {49, -67, 8, 16, 6, 23, 28, 41, 14, 29, 56, 24, 75, 60, -48};
    assert_near(cluster_sign_flip_test(series_of_array(heights, 15), NULL), 1726.0 / 32768, 0.008);
}

Test(statistics, on_wins_and_losses_the_sign_flip_test_is_the_binomial_test_of_the_clusters)
{
    double wins[] = {1, 1, 0, 0, 1, 1, NAN, 0, 1, 1, -1, 0};
    assert_near(cluster_sign_flip_test(series_of_array(wins, 8), NULL), 2.0 / 16, 1e-12);
    assert_near(cluster_sign_flip_test(series_of_array(wins, 12), NULL), 2.0 * 8 / 128, 1e-12);
    assert_near(cluster_sign_flip_test(series_of_array(wins, 10), two_by_two), 2.0 / 8, 1e-12);
    assert_near(cluster_sign_flip_test(series_of_array(wins + 2, 2), NULL), 1, 1e-12);
}
