/* What counts as worse: for one run against its older self, and for many on average. */
#pragma once

#include "api/requirement.h"

typedef struct {
    double tolerance; /* as a share of the old value */
    bool checked[METRIC_COUNT];
} RegressionRule;

/* Adds to `text` how `now` is worse than `before`, if it is, the largest loss first. */
void describe_regressions(const RegressionRule *rule, const RunResult *before, const RunResult *now,
                          char *text, size_t size);

/* One run's metrics in the old results and in the new; NAN where one does not count. */
typedef struct {
    uint64_t scene;
    double before[METRIC_COUNT], now[METRIC_COUNT];
} RunPair;

RunPair run_pair(uint64_t scene, const RunResult *before, const RunResult *now);

/* Adds to `text` how a metric's mean is worse, if the whole 95% interval of the loss is past the
 * rule. Pairs of one scene follow one another. False if no pair has the metric. */
bool describe_mean_regression(const RegressionRule *rule, const RunPair *pairs, size_t count,
                              Metric metric, char *text, size_t size);
