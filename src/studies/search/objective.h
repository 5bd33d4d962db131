/* What tune strives for, and how the runs of two settings compare by it. The requirements come
 * first, and the metric decides between settings that meet them equally often. */
#pragma once

#include "numeric/statistics.h"
#include "studies/search/search.h"

typedef struct {
    Metric metric;
    bool maximizes;
} Objective;

/* Of one setting's runs. */
typedef struct {
    double met;       /* the share that meet every requirement */
    double failed;    /* verdicts that are broken, and errors */
    double shortfall; /* by how much the required metrics are missed, summed */
    double value;     /* the metric's mean, over the runs in which it counts; or NAN */
    double distance;  /* m driven: all that tells settings apart while every run fails */
} Merit;

/* The runs are `stride` apart. */
Merit merit_of(const Search *search, const Objective *objective, const Trial *trials, size_t count,
               size_t stride);

bool merit_is_better(const Objective *objective, const Merit *a, const Merit *b);

/* The default against the best, over the cases in which both have a value. */
typedef struct {
    double before, after;
    MeanEstimate difference;
    double p_value; /* see cluster_sign_flip_test; NAN without a pair */
} PairedMeans;

/* 1 if the interval and the test both show a rise, -1 if they show a fall, and else 0. The interval
 * alone would take four wins among 35 pairs for a rise, which a coin gives one time in eight. */
int shown_change(const PairedMeans *means);

typedef struct {
    size_t cases;
    PairedMeans met, value;
} Contrast;

/* `pairs` has the default's trial and then the best's, for each case. With `by_scene`, the interval
 * takes the cases of a scene as one; they must follow each other. */
Contrast contrast_of(const Objective *objective, const Trial *pairs, size_t cases, bool by_scene);
