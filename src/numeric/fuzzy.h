/* Mamdani fuzzy inference with a complete table of rules. A system is plain, constant data.
 *
 * The operators are product, sum and centroid. With output sets of equal area, a table that is
 * monotone in an input then gives an output that is monotone in it, which min and max do not. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    FUZZY_MAX_INPUTS = 4,
    FUZZY_MAX_SETS = 7,
};

/* Sets whose memberships add up to 1: triangles that reach from one neighbour's peak to the
 * other's, and at each end a trapezoid that stays at 1 beyond its peak. */
typedef struct {
    size_t count; /* at least 2 */
    double peaks[FUZZY_MAX_SETS];
} FuzzyVariable;

typedef struct {
    size_t input_count;
    FuzzyVariable inputs[FUZZY_MAX_INPUTS];
    FuzzyVariable output;
    double low, high;     /* where the output's trapezoids end */
    const uint8_t *rules; /* the output set for each mix of input sets; the last varies fastest */
} FuzzySystem;

/* The crisp output. Inputs may be infinite. */
double fuzzy_infer(const FuzzySystem *system, const double *inputs);
