#include "numeric/statistics.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>
#include <string.h>

#include "base/random.h"

enum {
    MAX_STORED = 2048,
    RESAMPLES = 1000,
    EXACT_FLIPS = 13,
    DIGIT_BITS = 11
};

static const double z95 = 1.959963984540054;

static Interval score_interval(double k, double n)
{
    double scale = n + square(z95);
    Interval interval = interval_around((k + square(z95) / 2) / scale,
                                        z95 * sqrt(k * (n - k) / n + square(z95) / 4) / scale);
    return (Interval){k > 0 ? interval.low : 0, k < n ? interval.high : 1};
}

Interval wilson_interval(uint64_t hits, uint64_t trials)
{
    return trials > 0 ? score_interval((double)hits, (double)trials) : (Interval){NAN, NAN};
}

/* An integer that sorts as the number does, and back. */
static uint64_t sort_key(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

static double key_value(uint64_t key)
{
    uint64_t bits = key >> 63 ? key & ~(UINT64_C(1) << 63) : ~key;
    double value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* The value of a rank from 0, found a digit at a time from the most significant. */
static double select_rank(Series series, uint64_t rank)
{
    uint64_t found = 0;
    uint64_t mask = 0;
    for (int shift = 5 * DIGIT_BITS; shift >= 0; shift -= DIGIT_BITS) {
        uint32_t counts[1 << DIGIT_BITS] = {0};
        for (uint64_t i = 0; i < series.length; i++) {
            double value = series.at(series.context, i);
            if (!isnan(value) && (sort_key(value) & mask) == found) {
                counts[(sort_key(value) >> shift) % COUNT_OF(counts)]++;
            }
        }
        uint64_t digit = 0;
        while (digit + 1 < COUNT_OF(counts) && rank >= counts[digit]) {
            rank -= counts[digit++];
        }
        found |= digit << shift;
        mask = ~UINT64_C(0) << shift;
    }
    return key_value(found);
}

static double select_quantile(Series series, uint64_t count, double share)
{
    double position = share * (double)(count - 1);
    uint64_t rank = (uint64_t)position;
    double below = select_rank(series, rank);
    double above = INFINITY;
    uint64_t not_above = 0;
    for (uint64_t i = 0; i < series.length; i++) {
        double value = series.at(series.context, i);
        not_above += value <= below;
        above = value > below ? lesser(above, value) : above;
    }
    return not_above > rank + 1 ? below : lerp(below, above, position - (double)rank);
}

Distribution series_distribution(Series series)
{
    double stored[MAX_STORED];
    double sum = 0;
    uint64_t count = 0;
    for (uint64_t i = 0; i < series.length; i++) {
        double value = series.at(series.context, i);
        if (!isnan(value)) {
            stored[count++ % MAX_STORED] = value;
            sum += value;
        }
    }
    if (count == 0) {
        return (Distribution){0, NAN, NAN, NAN};
    }
    if (count > MAX_STORED) {
        return (Distribution){count, sum / (double)count, select_quantile(series, count, 0.5),
                              select_quantile(series, count, 0.95)};
    }
    gsl_sort(stored, 1, count);
    return (Distribution){count, sum / (double)count,
                          gsl_stats_quantile_from_sorted_data(stored, 1, count, 0.5),
                          gsl_stats_quantile_from_sorted_data(stored, 1, count, 0.95)};
}

typedef struct {
    double sum, count;
} BootstrapBatch;

static Interval resample(const BootstrapBatch *batches, size_t count, Random *random)
{
    double means[RESAMPLES];
    for (size_t i = 0; i < RESAMPLES; i++) {
        BootstrapBatch total = {0, 0};
        for (size_t k = 0; k < count; k++) {
            const BootstrapBatch *drawn =
                &batches[(size_t)random_uniform(random, 0, (double)count)];
            total = (BootstrapBatch){total.sum + drawn->sum, total.count + drawn->count};
        }
        means[i] = total.sum / total.count;
    }
    return (Interval){gsl_stats_select(means, 1, RESAMPLES, RESAMPLES / 40 - 1),
                      gsl_stats_select(means, 1, RESAMPLES, RESAMPLES - RESAMPLES / 40)};
}

/* Sums the cluster that starts at `*index`, and moves past it. */
static BootstrapBatch next_cluster(Series series, ClusterOf *cluster_of, uint64_t *index)
{
    BootstrapBatch cluster = {0, 0};
    uint64_t first = *index;
    do {
        double value = series.at(series.context, (*index)++);
        if (!isnan(value)) {
            cluster = (BootstrapBatch){cluster.sum + value, cluster.count + 1};
        }
    } while (cluster_of != NULL && *index < series.length &&
             cluster_of(series.context, *index) == cluster_of(series.context, first));
    return cluster;
}

/* Resampling n draws understates their variance by (n - 1) / n, and takes it for known. */
static Interval widened(Interval interval, double mean, size_t draws)
{
    double n = (double)draws;
    double factor = sqrt(n / (n - 1)) * gsl_cdf_tdist_Pinv(0.975, n - 1) / z95;
    return (Interval){lerp(mean, interval.low, factor), lerp(mean, interval.high, factor)};
}

MeanEstimate cluster_bootstrap(Series series, ClusterOf *cluster_of)
{
    Random random = random_stream(0, "bootstrap");
    BootstrapBatch batches[MAX_STORED];
    BootstrapBatch total = {0, 0};
    Interval range = {INFINITY, -INFINITY};
    size_t used = 0;
    for (uint64_t i = 0; i < series.length;) {
        BootstrapBatch cluster = next_cluster(series, cluster_of, &i);
        if (cluster.count == 0) {
            continue;
        }
        if (used < MAX_STORED) {
            batches[used++] = cluster;
        } else {
            BootstrapBatch *batch = &batches[random_int(&random, 0, MAX_STORED - 1)];
            *batch = (BootstrapBatch){batch->sum + cluster.sum, batch->count + cluster.count};
        }
        range = interval_with(range, cluster.sum / cluster.count);
        total = (BootstrapBatch){total.sum + cluster.sum, total.count + cluster.count};
    }
    MeanEstimate estimate = {
        (uint64_t)total.count, used > 0 ? total.sum / total.count : NAN, {NAN, NAN}};
    if (used > 1) {
        estimate.interval = range.low == range.high
                                ? range
                                : widened(resample(batches, used, &random), estimate.mean, used);
    }
    return estimate;
}

MeanEstimate series_bootstrap(Series series)
{
    return cluster_bootstrap(series, NULL);
}

double cluster_sign_flip_test(Series series, ClusterOf *cluster_of)
{
    double sums[MAX_STORED] = {0};
    double total = 0, size = 0;
    uint64_t differing = 0;
    for (uint64_t i = 0; i < series.length;) {
        const double sum = next_cluster(series, cluster_of, &i).sum;
        sums[differing % MAX_STORED] += sum;
        differing += sum != 0;
        total += sum;
        size += fabs(sum);
    }
    Random random = random_stream(0, "sign flips");
    const bool is_exact = differing <= EXACT_FLIPS;
    const uint64_t draws = UINT64_C(1) << (is_exact ? differing : EXACT_FLIPS);
    uint64_t as_large = 0;
    for (uint64_t draw = 0; draw < draws; draw++) { /* the first has the signs as they are */
        double flipped = 0;
        for (uint64_t i = 0; i < differing && i < MAX_STORED; i++) {
            bool flips = is_exact ? draw >> i & 1 : draw > 0 && random_int(&random, 0, 1) == 1;
            flipped += flips ? -sums[i] : sums[i];
        }
        as_large += fabs(flipped) >= fabs(total) - 1e-9 * size;
    }
    return (double)as_large / (double)draws;
}

MeanEstimate cluster_share(Series series, ClusterOf *cluster_of)
{
    BootstrapBatch total = {0, 0};
    double squares = 0;
    for (uint64_t i = 0; i < series.length;) {
        BootstrapBatch cluster = next_cluster(series, cluster_of, &i);
        total = (BootstrapBatch){total.sum + cluster.sum, total.count + cluster.count};
        squares += square(cluster.count);
    }
    if (total.count == 0) {
        return (MeanEstimate){0, NAN, {NAN, NAN}};
    }
    double weight = total.count / squares;
    return (MeanEstimate){(uint64_t)total.count, total.sum / total.count,
                          score_interval(weight * total.sum, weight * total.count)};
}
