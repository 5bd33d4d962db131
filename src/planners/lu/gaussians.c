#include "planners/lu/gaussians.h"

#include "numeric/exponential.h"

/* A Gaussian is left out beyond this many X_s, where it has fallen to 2e-11 of its height. */
static const double gaussian_reach = 7;

SIMD_BODY void fade(double *values, size_t count)
{
    for (size_t i = 0; i < count * LU_BLOCK_SIZE; i++) {
        double share = exp_negative(0.5 * square(values[i]));
        values[i] = fabs(values[i]) < gaussian_reach ? share : 0;
    }
}

SIMD_BODY double total(const double slots[LU_BLOCK_SIZE])
{
    return (slots[0] + slots[2]) + (slots[1] + slots[3]);
}

/* Unrolled, the loop over the slots would not be vectorised. */
SIMD_BODY LuPotential sum(const LuGaussianBlock *blocks, size_t count, double d)
{
    double values[LU_BLOCK_SIZE] = {0};
    double slopes[LU_BLOCK_SIZE] = {0};
    double bends[LU_BLOCK_SIZE] = {0};
    for (const LuGaussianBlock *block = blocks; block < blocks + count; block++) {
#pragma GCC unroll 1
        for (size_t i = 0; i < LU_BLOCK_SIZE; i++) {
            double pull = (d - block->d[i]) * block->sharpness[i];
            double value = block->height[i] * exp_negative(0.5 * pull * (d - block->d[i]));
            values[i] += value;
            slopes[i] -= value * pull;
            bends[i] += value * (square(pull) - block->sharpness[i]);
        }
    }
    return (LuPotential){total(values), total(slopes), total(bends)};
}

SIMD_BODY void add_slopes(const LuGaussianBlock *restrict blocks, size_t count,
                          const double *restrict d, size_t point_blocks, double *restrict slopes)
{
    for (size_t k = 0; k < count; k++) {
        const LuGaussianBlock *block = &blocks[k / LU_BLOCK_SIZE];
        const size_t slot = k % LU_BLOCK_SIZE;
        for (size_t i = 0; i < point_blocks * LU_BLOCK_SIZE; i++) {
            double pull = (d[i] - block->d[slot]) * block->sharpness[slot];
            slopes[i] -=
                block->height[slot] * exp_negative(0.5 * pull * (d[i] - block->d[slot])) * pull;
        }
    }
}

SIMD_WIDE static void fade_wide(double *values, size_t count)
{
    fade(values, count);
}

SIMD_WIDE static LuPotential sum_wide(const LuGaussianBlock *blocks, size_t count, double d)
{
    return sum(blocks, count, d);
}

SIMD_WIDE static void add_slopes_wide(const LuGaussianBlock *blocks, size_t count, const double *d,
                                      size_t point_blocks, double *slopes)
{
    add_slopes(blocks, count, d, point_blocks, slopes);
}

static void fade_portable(double *values, size_t count)
{
    fade(values, count);
}

static LuPotential sum_portable(const LuGaussianBlock *blocks, size_t count, double d)
{
    return sum(blocks, count, d);
}

static void add_slopes_portable(const LuGaussianBlock *blocks, size_t count, const double *d,
                                size_t point_blocks, double *slopes)
{
    add_slopes(blocks, count, d, point_blocks, slopes);
}

const LuGaussianKernels *lu_gaussian_kernels(void)
{
    static const LuGaussianKernels wide = {fade_wide, sum_wide, add_slopes_wide};
    static const LuGaussianKernels portable = {fade_portable, sum_portable, add_slopes_portable};
    return simd_is_wide() ? &wide : &portable;
}
