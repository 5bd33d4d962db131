/* The path integral update (Williams et al. 2017): sample controls around the mean, roll them out,
 * and make their average, weighted by exp(-cost / temperature), the new mean. */
#pragma once

#include "base/random.h"
#include "planners/mppi/kernel.h"

typedef struct {
    MppiKernel *kernel;
    Random random;
    float *noise;       /* standard normal numbers, drawn once; a call reads random stretches */
    MppiBatch *batches; /* the last one is for single roll-outs */
    size_t batch_count; /* without that one */
    size_t rollouts;

    /* Of the last update. */
    MppiTrace trace; /* the new mean, rolled out */
    double cost, least_sampled_cost;
    double effective_rollouts; /* (sum of weights)^2 / sum of squared weights */
} MppiSampler;

/* Also sets the mean to following the guide. False when out of memory. */
bool mppi_sampler_init(MppiSampler *sampler, MppiProblem *problem, Arena *arena);

/* Moves the mean on by `elapsed` seconds. */
void mppi_shift_mean(MppiProblem *problem, double elapsed);

/* Improves the mean. It never costs more than the best sample, which takes its place if averaging
 * does harm, as it does between ways to the left and to the right of an obstacle. */
void mppi_sampler_update(MppiSampler *sampler, MppiProblem *problem);
