/* An exponential for vector kernels. It has no branch and no table, so a loop over it vectorises,
 * and it gives the same bytes on every processor. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "base/scalar.h"
#include "base/simd.h"

/* exp(-x) for x from 0 on, within 1e-15 of its value. It stays at exp(-300) beyond 300, so that
 * products with it do not become subnormal, which is slow. */
SIMD_BODY double exp_negative(double x)
{
    /* -x = k ln 2 + r, with |r| at most half of ln 2. The sum rounds k into its lowest bits, and
     * ln 2 comes in two parts of which the first times k is exact (Cody and Waite, 1980). */
    const double rounder = 0x1.8p52;
    x = lesser(x, 300);
    double rounded = rounder - x * 0x1.71547652b82fep0;
    double k = rounded - rounder;
    double r = -x - k * 0x1.62e42feep-1 - k * 0x1.a39ef35793c76p-33;

    /* Taylor's series, in Estrin's order, whose terms do not wait for each other. */
    double r2 = r * r;
    double r4 = r2 * r2;
    double low = r + r2 * (1.0 / 2 + r * (1.0 / 6));
    double middle = 1.0 / 24 + r * (1.0 / 120) + r2 * (1.0 / 720 + r * (1.0 / 5040));
    double high = 1.0 / 40320 + r * (1.0 / 362880) + r2 * (1.0 / 3628800 + r * (1.0 / 39916800)) +
                  r4 * (1.0 / 479001600);
    double series = 1 + (low + r4 * (middle + r4 * high));

    uint64_t bits;
    double power;
    memcpy(&bits, &rounded, sizeof bits);
    bits = (bits + 1023) << 52;
    memcpy(&power, &bits, sizeof power);
    return series * power;
}
