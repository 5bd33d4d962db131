/* The dot product of two arrays, summed in order so that it rounds alike everywhere. */
#pragma once

#include <stddef.h>

static inline double dot_product(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}
