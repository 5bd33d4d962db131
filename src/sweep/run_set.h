/* The runs of one stack that a summary is about: which of them only repeat another, and which are
 * not independent. It goes by the results, so a merge and a report find the same as the sweep did,
 * also for a user's planner. */
#pragma once

#include "sweep/metric_store.h"
#include "sweep/sweep.h"

/* A set of the ways in which a sweep's runs differ, with a bit for each. */
typedef uint64_t Dimensions;

/* A grid has a dimension of its own; all sampled keys share one. */
Dimensions dimension_of_axis(const Sweep *sweep, size_t axis);

typedef struct {
    const Sweep *sweep;
    MetricStore *store;
    size_t stack;
    uint64_t first, groups; /* counted in this shard's groups */
    bool pooled;            /* over several scenarios */

    /* The seeds, and the keys of the configuration, that change no result in the whole set. Runs
     * that agree only here and there all count, since leaving those out would shift the means. */
    Dimensions inert;
} RunSet;

/* `scene` is one of the sweep's, or their count for all together. */
RunSet run_set(const Sweep *sweep, MetricStore *store, size_t scene, size_t stack);

/* A column of the store, for a group that is counted from the set's first. */
double run_set_value(const RunSet *set, size_t column, uint64_t group);

/* The dimensions along which that group's run repeats an earlier one; 0 if it counts. A scenario or
 * a value that is listed twice has a bit of its own. */
Dimensions run_set_repeats(const RunSet *set, uint64_t group);

/* The same number for runs on one scene: a scenario of several, or one sample of a scenario. */
uint64_t run_set_cluster(const RunSet *set, uint64_t group);

/* The groups in an order that has each cluster in one piece. */
uint64_t run_set_in_cluster_order(const RunSet *set, uint64_t index);
