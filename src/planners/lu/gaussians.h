/* Sums of Gaussians across the road, in vectors: the obstacles' part of Lu's field at one station.
 */
#pragma once

#include <stddef.h>

enum {
    LU_BLOCK_SIZE = 4
};

/* Gaussian i is slot i % LU_BLOCK_SIZE of its block. A slot that is not used has no height. */
typedef struct {
    double d[LU_BLOCK_SIZE], height[LU_BLOCK_SIZE];
    double sharpness[LU_BLOCK_SIZE]; /* 1 / Y_s^2 */
} LuGaussianBlock;

/* A potential with its first two derivatives by d. */
typedef struct {
    double value, slope, bend;
} LuPotential;

typedef struct {
    /* Turns each distance from a centre, in standard deviations, into the share of the height that
     * is left there. */
    void (*fade)(double *values, size_t block_count);

    LuPotential (*sum)(const LuGaussianBlock *blocks, size_t block_count, double d);

    /* Adds the slope of `count` Gaussians at each of many offsets, which fill `point_blocks`. */
    void (*add_slopes)(const LuGaussianBlock *blocks, size_t count, const double *d,
                       size_t point_blocks, double *slopes);
} LuGaussianKernels;

/* With vector instructions where the machine has them. */
const LuGaussianKernels *lu_gaussian_kernels(void);
