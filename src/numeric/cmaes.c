#include "numeric/cmaes.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>

#include "base/scalar.h"

enum {
    FLAT_GENERATIONS = 4 /* in a row, after which a plateau is given up */
};

/* The search is not bounded. Its points are mirrored into a cube that is larger by this much, and
 * then moved onto the unit one, so that a bound itself can be met and no penalty needs a scale. */
static const double overhang = 0.02;

static const double widest_spread = 0.5;     /* mirroring makes a wider one no different */
static const double plateau_growth = 1.6;    /* of the spread */
static const double least_step_spread = 0.3; /* of a step: about one draw in ten leaves the value */
static const double worst_condition = 1e14;

/* The tutorial's Table 1. */
typedef struct {
    size_t population, parents;
    double weights[CMAES_MAX_POPULATION], weight_sum;
    double mu_eff, c_sigma, d_sigma, c_c, c_1, c_mu;
    double expected_norm; /* of a standard normal vector */
} CmaesRates;

struct Cmaes {
    CmaesProblem problem;
    CmaesRates rates;
    double sigma;
    CubePoint mean, sigma_path, covariance_path;
    size_t generations, flat_generations;

    gsl_matrix_view covariance, axes, scratch;
    double lengths[CMAES_MAX_DIMENSIONS]; /* of the axes */
    gsl_eigen_symmv_workspace *eigen;
    double cells[3][CMAES_MAX_DIMENSIONS * CMAES_MAX_DIMENSIONS];

    /* Of the generation: its standard normal draws, those under the covariance, and its points. */
    CubePoint draws[CMAES_MAX_POPULATION], moves[CMAES_MAX_POPULATION];
    CubePoint points[CMAES_MAX_POPULATION];
};

static CmaesRates rates_for(size_t dimensions, size_t population)
{
    const double n = (double)dimensions;
    CmaesRates rates = {.population = population, .parents = population / 2};
    double sums[2] = {0}; /* of the positive weights, and of the others */
    double squares[2] = {0};
    for (size_t i = 0; i < population; i++) {
        rates.weights[i] = log(0.5 * (double)(population + 1)) - log((double)(i + 1));
        sums[i >= rates.parents] += fabs(rates.weights[i]);
        squares[i >= rates.parents] += square(rates.weights[i]);
    }
    const double mu = rates.mu_eff = square(sums[0]) / squares[0];
    rates.c_sigma = (mu + 2) / (n + mu + 5);
    rates.d_sigma = 1 + 2 * greater(sqrt((mu - 1) / (n + 1)) - 1, 0) + rates.c_sigma;
    rates.c_c = (4 + mu / n) / (n + 4 + 2 * mu / n);
    rates.c_1 = 2 / (square(n + 1.3) + mu);
    rates.c_mu = lesser(1 - rates.c_1, 2 * (mu - 2 + 1 / mu) / (square(n + 2) + mu));
    rates.expected_norm = sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
    const double negative =
        lesser(lesser(1 + rates.c_1 / rates.c_mu, 1 + 2 * square(sums[1]) / squares[1] / (mu + 2)),
               (1 - rates.c_1 - rates.c_mu) / (n * rates.c_mu));
    for (size_t i = 0; i < population; i++) {
        rates.weights[i] *= i < rates.parents ? 1 / sums[0] : negative / sums[1];
    }
    rates.weight_sum = 1 - negative;
    return rates;
}

static void release_eigen(void *workspace)
{
    gsl_eigen_symmv_free(workspace);
}

Cmaes *cmaes_create(const CmaesProblem *problem, Arena *arena)
{
    const size_t n = problem->dimensions;
    Cmaes *cmaes = ARENA_NEW(arena, Cmaes, 1);
    if (cmaes == NULL) {
        return NULL;
    }
    cmaes->problem = *problem;
    cmaes->covariance = gsl_matrix_view_array(cmaes->cells[0], n, n);
    cmaes->axes = gsl_matrix_view_array(cmaes->cells[1], n, n);
    cmaes->scratch = gsl_matrix_view_array(cmaes->cells[2], n, n);
    cmaes->eigen = arena_adopt(arena, gsl_eigen_symmv_alloc(n), release_eigen);
    return cmaes->eigen != NULL ? cmaes : NULL;
}

static void start_with(Cmaes *cmaes, const CubePoint *mean, double spread, size_t population)
{
    CmaesProblem *problem = &cmaes->problem;
    cmaes->rates = rates_for(problem->dimensions, population);
    cmaes->sigma = spread;
    cmaes->sigma_path = cmaes->covariance_path = (CubePoint){{0}};
    cmaes->generations = cmaes->flat_generations = 0;
    gsl_matrix_set_identity(&cmaes->covariance.matrix);
    gsl_matrix_set_identity(&cmaes->axes.matrix);
    for (size_t i = 0; i < problem->dimensions; i++) {
        cmaes->mean.at[i] = mean != NULL ? mean->at[i] : random_uniform(&problem->random, 0, 1);
        cmaes->lengths[i] = 1;
    }
}

size_t cmaes_usual_population(size_t dimensions)
{
    return 4 + (size_t)(3 * log((double)dimensions));
}

void cmaes_start(Cmaes *cmaes, const CubePoint *mean, double spread)
{
    start_with(cmaes, mean, spread, cmaes_usual_population(cmaes->problem.dimensions));
}

void cmaes_restart(Cmaes *cmaes, const CubePoint *mean, double spread)
{
    start_with(cmaes, mean, spread,
               (size_t)lesser(2 * (double)cmaes->rates.population, CMAES_MAX_POPULATION));
}

size_t cmaes_population(const Cmaes *cmaes)
{
    return cmaes->rates.population;
}

static double into_cube(double x)
{
    const double width = 1 + 2 * overhang;
    return clamp(fabs(remainder(x + overhang, 2 * width)) - overhang, 0, 1);
}

static double deviation(const Cmaes *cmaes, size_t i)
{
    return sqrt(gsl_matrix_get(&cmaes->covariance.matrix, i, i));
}

/* Sigma, or more for a coordinate that would else no longer leave its step. */
static double scale_of(const Cmaes *cmaes, size_t i)
{
    return greater(cmaes->sigma, least_step_spread * cmaes->problem.steps[i] / deviation(cmaes, i));
}

static CubePoint along_axes(const Cmaes *cmaes, const CubePoint *amounts)
{
    const size_t n = cmaes->problem.dimensions;
    CubePoint sum = {{0}};
    gsl_vector_const_view from = gsl_vector_const_view_array(amounts->at, n);
    gsl_vector_view to = gsl_vector_view_array(sum.at, n);
    gsl_blas_dgemv(CblasNoTrans, 1, &cmaes->axes.matrix, &from.vector, 0, &to.vector);
    return sum;
}

const CubePoint *cmaes_ask(Cmaes *cmaes)
{
    const size_t n = cmaes->problem.dimensions;
    for (size_t k = 0; k < cmaes->rates.population; k++) {
        CubePoint scaled = {{0}};
        for (size_t i = 0; i < n; i++) {
            cmaes->draws[k].at[i] = random_gaussian(&cmaes->problem.random, 1);
            scaled.at[i] = cmaes->lengths[i] * cmaes->draws[k].at[i];
        }
        cmaes->moves[k] = along_axes(cmaes, &scaled);
        for (size_t i = 0; i < n; i++) {
            cmaes->points[k].at[i] =
                into_cube(cmaes->mean.at[i] + scale_of(cmaes, i) * cmaes->moves[k].at[i]);
        }
    }
    return cmaes->points;
}

/* Each point's weight, by its rank. Equal costs share the weights of their ranks, so that the order
 * in which they were drawn moves nothing. False if all are equal. */
static bool weigh(const CmaesRates *rates, const double *costs, double *for_mean,
                  double *for_covariance)
{
    size_t equal = 0;
    for (size_t k = 0; k < rates->population; k++) {
        const double own = given_or(costs[k], INFINITY);
        size_t better = 0;
        equal = 0;
        for (size_t i = 0; i < rates->population; i++) {
            better += given_or(costs[i], INFINITY) < own;
            equal += given_or(costs[i], INFINITY) == own;
        }
        for (size_t rank = better; rank < better + equal; rank++) {
            for_mean[k] += greater(rates->weights[rank], 0) / (double)equal;
            for_covariance[k] += rates->weights[rank] / (double)equal;
        }
    }
    return equal < rates->population;
}

static CubePoint weighted_sum(const Cmaes *cmaes, const CubePoint *vectors, const double *weights)
{
    CubePoint sum = {{0}};
    for (size_t k = 0; k < cmaes->rates.population; k++) {
        for (size_t i = 0; i < cmaes->problem.dimensions; i++) {
            sum.at[i] += weights[k] * vectors[k].at[i];
        }
    }
    return sum;
}

static double norm_of(const CubePoint *vector, size_t n)
{
    return cblas_dnrm2((int)n, vector->at, 1);
}

/* Equations 42, 43 and 45. Returns h_sigma: false while sigma is still far too small. */
static bool move_mean(Cmaes *cmaes, const double *weights)
{
    const CmaesRates *rates = &cmaes->rates;
    const size_t n = cmaes->problem.dimensions;
    const CubePoint move = weighted_sum(cmaes, cmaes->moves, weights);
    const CubePoint draw = weighted_sum(cmaes, cmaes->draws, weights);
    const CubePoint whitened = along_axes(cmaes, &draw);
    /* It is mu_eff unless weights are shared. */
    const double mass = 1 / square(cblas_dnrm2((int)rates->population, weights, 1));
    for (size_t i = 0; i < n; i++) {
        cmaes->mean.at[i] += scale_of(cmaes, i) * move.at[i];
        cmaes->sigma_path.at[i] =
            (1 - rates->c_sigma) * cmaes->sigma_path.at[i] +
            sqrt(rates->c_sigma * (2 - rates->c_sigma) * mass) * whitened.at[i];
    }
    const double filled = sqrt(1 - pow(1 - rates->c_sigma, 2 * (double)++cmaes->generations));
    const bool is_steady = norm_of(&cmaes->sigma_path, n) / filled <
                           (1.4 + 2 / (double)(n + 1)) * rates->expected_norm;
    for (size_t i = 0; i < n; i++) {
        cmaes->covariance_path.at[i] =
            (1 - rates->c_c) * cmaes->covariance_path.at[i] +
            is_steady * sqrt(rates->c_c * (2 - rates->c_c) * mass) * move.at[i];
    }
    return is_steady;
}

static void add_outer_product(Cmaes *cmaes, double factor, const CubePoint *vector)
{
    gsl_vector_const_view view = gsl_vector_const_view_array(vector->at, cmaes->problem.dimensions);
    gsl_blas_dsyr(CblasLower, factor, &view.vector, &cmaes->covariance.matrix);
}

/* Equations 46 and 47, in the lower triangle. */
static void adapt_covariance(Cmaes *cmaes, const double *weights, bool is_steady)
{
    const CmaesRates *rates = &cmaes->rates;
    const size_t n = cmaes->problem.dimensions;
    const double withheld = is_steady ? 0 : rates->c_c * (2 - rates->c_c);
    gsl_matrix_scale(&cmaes->covariance.matrix,
                     1 + rates->c_1 * (withheld - 1) - rates->c_mu * rates->weight_sum);
    add_outer_product(cmaes, rates->c_1, &cmaes->covariance_path);
    for (size_t k = 0; k < rates->population; k++) {
        double scale = weights[k] < 0 ? (double)n / square(norm_of(&cmaes->draws[k], n)) : 1;
        add_outer_product(cmaes, rates->c_mu * weights[k] * scale, &cmaes->moves[k]);
    }
}

/* False if the covariance has degenerated. */
static bool find_axes(Cmaes *cmaes)
{
    const size_t n = cmaes->problem.dimensions;
    gsl_vector_view values = gsl_vector_view_array(cmaes->lengths, n);
    for (size_t i = 0; i < n * n; i++) {
        if (!isfinite(cmaes->cells[0][i])) {
            return false;
        }
    }
    gsl_matrix_memcpy(&cmaes->scratch.matrix, &cmaes->covariance.matrix);
    gsl_eigen_symmv(&cmaes->scratch.matrix, &values.vector, &cmaes->axes.matrix, cmaes->eigen);
    if (gsl_vector_min(&values.vector) * worst_condition <= gsl_vector_max(&values.vector)) {
        return false;
    }
    for (size_t i = 0; i < n; i++) {
        cmaes->lengths[i] = sqrt(cmaes->lengths[i]);
    }
    return true;
}

/* Returns the widest spread of a coordinate, after the change. */
static double scale_sigma(Cmaes *cmaes, double factor)
{
    double widest = 0;
    for (size_t i = 0; i < cmaes->problem.dimensions; i++) {
        widest = greater(widest, deviation(cmaes, i));
    }
    cmaes->sigma = lesser(factor * cmaes->sigma, widest_spread / widest);
    return cmaes->sigma * widest;
}

bool cmaes_tell(Cmaes *cmaes, const double *costs)
{
    const CmaesRates *rates = &cmaes->rates;
    double for_mean[CMAES_MAX_POPULATION] = {0};
    double for_covariance[CMAES_MAX_POPULATION] = {0};
    if (!weigh(rates, costs, for_mean, for_covariance)) {
        scale_sigma(cmaes, plateau_growth);
        return ++cmaes->flat_generations < FLAT_GENERATIONS;
    }
    cmaes->flat_generations = 0;
    adapt_covariance(cmaes, for_covariance, move_mean(cmaes, for_mean));
    const double length =
        norm_of(&cmaes->sigma_path, cmaes->problem.dimensions) / rates->expected_norm;
    return find_axes(cmaes) &&
           scale_sigma(cmaes, exp(rates->c_sigma / rates->d_sigma * (length - 1))) >
               cmaes->problem.tolerance;
}

CubePoint cmaes_mean(const Cmaes *cmaes)
{
    CubePoint mean = {{0}};
    for (size_t i = 0; i < cmaes->problem.dimensions; i++) {
        mean.at[i] = into_cube(cmaes->mean.at[i]);
    }
    return mean;
}
