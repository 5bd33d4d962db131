/* Estimates and their 95% intervals, over any number of values in fixed memory. */
#pragma once

#include <stdint.h>

#include "base/scalar.h"

/* Values that can be gone through several times. A NAN is left out. */
typedef struct {
    double (*at)(void *context, uint64_t index);
    void *context;
    uint64_t length;
} Series;

/* Wilson's score interval for a share. */
Interval wilson_interval(uint64_t hits, uint64_t trials);

typedef struct {
    uint64_t count;
    double mean, median, p95; /* NAN with no values */
} Distribution;

/* The quantiles are exact, interpolated between neighbours as NumPy's and GSL's are. */
Distribution series_distribution(Series series);

typedef struct {
    uint64_t count;
    double mean;
    Interval interval; /* NAN with fewer than two values */
} MeanEstimate;

/* A seeded percentile bootstrap, widened for few values as Student's t widens a normal interval.
 * Past 2,048 values it resamples that many random batches. */
MeanEstimate series_bootstrap(Series series);

/* Names the cluster of a series' value: the values that are not independent of it, as runs on one
 * scene are not. A cluster's values follow one another. */
typedef uint64_t ClusterOf(void *context, uint64_t index);

/* The same bootstrap over whole clusters; NULL makes each value its own. The interval needs two. */
MeanEstimate cluster_bootstrap(Series series, ClusterOf *cluster_of);

/* For paired differences: the two-sided p-value of Fisher's randomization test, which asks how
 * often the clusters' sums would add up to as much with their signs drawn by lot. Unlike the
 * bootstrap it holds however few clusters differ. It is exact for up to 13 that do, and else
 * seeded. */
double cluster_sign_flip_test(Series series, ClusterOf *cluster_of);

/* For a series of 0 and 1. Wilson's interval, with as many trials as the clusters are worth if the
 * values within each always agree (Kish's effective sample size), so it errs on the wide side. */
MeanEstimate cluster_share(Series series, ClusterOf *cluster_of);
