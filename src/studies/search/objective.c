#include "studies/search/objective.h"

enum {
    /* Equal differences give an interval of no width. By the sign test, fewer than this many of
     * them are no evidence at 95%. */
    LEAST_EQUAL_PAIRS = 6
};

static const double significance_level = 0.05;

Merit merit_of(const Search *search, const Objective *objective, const Trial *trials, size_t count,
               size_t stride)
{
    Merit merit = {0};
    double values = 0;
    for (size_t i = 0; i < count; i++) {
        const Trial *trial = &trials[i * stride];
        const double value = result_summary_value(&trial->result, objective->metric);
        merit.met += trial->holds;
        merit.value += given_or(value, 0);
        values += !isnan(value);
        merit.distance += given_or(trial->result.metrics[METRIC_PATH_LENGTH], 0);
        for (size_t k = 0; k < search->requirement_count; k++) {
            const Requirement *requirement = &search->requirements[k];
            merit.failed += requirement_is_verdict(requirement) &&
                            !requirement_holds(requirement, &trial->result);
            merit.shortfall += greater(-given_or(trial_margin(trial, requirement), 0), 0);
        }
        merit.failed += trial->result.outcome == OUTCOME_ERROR;
    }
    merit.met /= (double)count;
    merit.value = values > 0 ? merit.value / values : NAN;
    return merit;
}

bool merit_is_better(const Objective *objective, const Merit *a, const Merit *b)
{
    const double sign = objective->maximizes ? 1 : -1;
    const double leads[] = {
        a->met - b->met,
        b->failed - a->failed, /* else a crash would be the way to a low peak */
        b->shortfall - a->shortfall,
        given_or(given_or(sign * a->value, -INFINITY) - given_or(sign * b->value, -INFINITY), 0),
        a->met == 0 ? a->distance - b->distance : 0,
    };
    size_t first = 0;
    while (first + 1 < COUNT_OF(leads) && leads[first] == 0) {
        first++;
    }
    return leads[first] > 0;
}

typedef struct {
    const Trial *pairs;
    Metric metric; /* METRIC_COUNT for whether the requirements are met */
    bool by_scene;
} PairSeries;

static double pair_value(const PairSeries *series, uint64_t index)
{
    const Trial *trial = &series->pairs[index];
    return series->metric == METRIC_COUNT ? trial->holds
                                          : result_summary_value(&trial->result, series->metric);
}

static double difference_at(void *series, uint64_t index)
{
    return pair_value(series, 2 * index + 1) - pair_value(series, 2 * index);
}

static uint64_t cluster_at(void *context, uint64_t index)
{
    const PairSeries *series = context;
    return series->by_scene ? series->pairs[2 * index].point.scene : index;
}

static PairedMeans paired_means(PairSeries series, size_t cases)
{
    const Series differences = {difference_at, &series, cases};
    PairedMeans means = {.difference = cluster_bootstrap(differences, cluster_at)};
    means.p_value =
        means.difference.count > 0 ? cluster_sign_flip_test(differences, cluster_at) : NAN;
    size_t clusters = 0;
    for (size_t i = 0, last = 0; i < cases; i++) {
        if (!isnan(difference_at(&series, i))) {
            means.before += pair_value(&series, 2 * i);
            means.after += pair_value(&series, 2 * i + 1);
            clusters += clusters == 0 || cluster_at(&series, i) != cluster_at(&series, last);
            last = i;
        }
    }
    means.before /= (double)means.difference.count;
    means.after /= (double)means.difference.count;
    Interval *interval = &means.difference.interval;
    if (clusters < LEAST_EQUAL_PAIRS && interval->high - interval->low < 1e-9) {
        *interval = (Interval){NAN, NAN};
    }
    return means;
}

int shown_change(const PairedMeans *means)
{
    const Interval interval = means->difference.interval;
    return means->p_value <= significance_level ? (interval.low > 0) - (interval.high < 0) : 0;
}

Contrast contrast_of(const Objective *objective, const Trial *pairs, size_t cases, bool by_scene)
{
    return (Contrast){cases, paired_means((PairSeries){pairs, METRIC_COUNT, by_scene}, cases),
                      paired_means((PairSeries){pairs, objective->metric, by_scene}, cases)};
}
