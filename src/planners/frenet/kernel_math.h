/* Single-precision helpers that vectorise, for the bodies of frenet's kernels. */
#pragma once

#include <math.h>

#include "base/simd.h"

SIMD_BODY float float_min(float a, float b)
{
    return a < b ? a : b;
}

SIMD_BODY float float_max(float a, float b)
{
    return a > b ? a : b;
}

SIMD_BODY float positive_part(float x)
{
    return float_max(x, 0);
}

SIMD_BODY float clamp01(float x)
{
    return float_min(positive_part(x), 1);
}

SIMD_BODY float squared(float x)
{
    return x * x;
}
