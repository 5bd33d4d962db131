/* The fit is a sum of Gram's polynomials, which are orthogonal over evenly spaced points. */
#include "numeric/savgol.h"

#include <string.h>

#include "numeric/dot.h"

enum {
    GRAM_TERMS = 4
};

/* The polynomials for `n` points, or a derivative of them, at `x` samples from the middle. */
static void gram_at(double n, double x, int derivative, double terms[GRAM_TERMS])
{
    double second = (n * n - 1) / 12;
    double third = (3 * n * n - 7) / 20;
    const double all[3][GRAM_TERMS] = {{1, x, x * x - second, x * (x * x - third)},
                                       {0, 1, 2 * x, 3 * x * x - third},
                                       {0, 0, 2, 6 * x}};
    memcpy(terms, all[derivative], sizeof all[0]);
}

/* What each of `count` samples adds to the output at `x` samples from their middle. */
static void find_weights(const SavgolDesign *design, size_t count, double x, double *weights)
{
    double n = (double)count;
    double factors[GRAM_TERMS];
    gram_at(n, x, design->derivative, factors);
    double norm = n;
    for (int i = 0; i < design->derivative; i++) {
        norm *= design->step;
    }
    for (int k = 0; k < GRAM_TERMS; k++) {
        factors[k] = k <= design->order && k < n ? factors[k] / norm : 0;
        double next = (k + 1.0) * (k + 1.0);
        norm *= next * (n * n - next) / (4 * (4 * next - 1));
    }
    for (size_t i = 0; i < count; i++) {
        double terms[GRAM_TERMS];
        gram_at(n, (double)i - 0.5 * (n - 1), 0, terms);
        weights[i] = 0;
        for (int k = 0; k < GRAM_TERMS; k++) {
            weights[i] += factors[k] * terms[k];
        }
    }
}

static double fit_at(const SavgolFilter *filter, size_t count, double place)
{
    double weights[SAVGOL_MAX_WINDOW];
    find_weights(&filter->design, count, place - 0.5 * (double)(count - 1), weights);
    return dot_product(weights, filter->samples, count);
}

void savgol_start(SavgolFilter *filter, SavgolDesign design)
{
    *filter = (SavgolFilter){.design = design};
    find_weights(&design, design.window, 0, filter->weights);
}

size_t savgol_add(SavgolFilter *filter, double sample, double outputs[SAVGOL_MAX_WINDOW])
{
    const size_t window = filter->design.window;
    if (filter->count++ >= window) {
        memmove(filter->samples, filter->samples + 1, (window - 1) * sizeof sample);
        filter->samples[window - 1] = sample;
        outputs[0] = dot_product(filter->weights, filter->samples, window);
        return 1;
    }
    filter->samples[filter->count - 1] = sample;
    size_t due = filter->count == window ? (window + 1) / 2 : 0;
    for (size_t i = 0; i < due; i++) {
        outputs[i] = fit_at(filter, window, (double)i);
    }
    return due;
}

size_t savgol_finish(const SavgolFilter *filter, double outputs[SAVGOL_MAX_WINDOW])
{
    const size_t window = filter->design.window;
    size_t count = filter->count < window ? filter->count : window;
    size_t due = filter->count < window ? count : window / 2;
    for (size_t i = 0; i < due; i++) {
        outputs[i] = fit_at(filter, count, (double)(count - due + i));
    }
    return due;
}
