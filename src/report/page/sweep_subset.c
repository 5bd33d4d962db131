#include "report/page/sweep_subset.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics.h>

#include "numeric/statistics.h"

static bool is_in(const SweepData *data, const Subset *subset, const DataRow *row)
{
    bool inside = row->stack == subset->stack && !(row->untriggered && subset->fixed > 0);
    Dimensions repeats = row->repeats;
    for (size_t i = 0; i < subset->fixed; i++) {
        inside = inside && row->levels[subset->keys[i]] == subset->levels[i];
        repeats &= ~data->keys[subset->keys[i]].dimension;
    }
    return inside && repeats == 0;
}

/* A run is held as twice its cluster plus its success, so that sorting groups the clusters. */
static double success_at(void *runs, uint64_t index)
{
    return fmod(((const double *)runs)[index], 2);
}

static uint64_t cluster_at(void *runs, uint64_t index)
{
    return (uint64_t)((const double *)runs)[index] / 2;
}

static Interval valid_interval(const SweepData *data, const Subset *subset)
{
    size_t count = 0;
    for (const DataRow *row = data->rows; row < data->rows + data->count; row++) {
        if (row->solution_fault < SOLUTION_FAULTS && is_in(data, subset, row)) {
            data->scratch[count++] =
                (double)(2 * row->cluster + (row->solution_fault == SOLUTION_VALID));
        }
    }
    gsl_sort(data->scratch, 1, count);
    return cluster_share((Series){success_at, data->scratch, count}, cluster_at).interval;
}

OutcomeCounts subset_counts(const SweepData *data, const Subset *subset)
{
    OutcomeCounts counts = {0};
    for (const DataRow *row = data->rows; row < data->rows + data->count; row++) {
        if (is_in(data, subset, row)) {
            data->scratch[counts.runs++] =
                (double)(2 * row->cluster + (row->outcome == OUTCOME_SUCCESS));
            counts.outcomes[row->outcome]++;
            counts.comfortable += row->comfortable;
            counts.foresight += row->foresight;
            counts.untriggered += row->untriggered;
            counts.solution_faults[row->solution_fault]++;
        }
    }
    gsl_sort(data->scratch, 1, counts.runs);
    counts.success =
        cluster_share((Series){success_at, data->scratch, counts.runs}, cluster_at).interval;
    counts.valid = valid_interval(data, subset);
    return counts;
}

size_t subset_values(const SweepData *data, const Subset *subset, size_t shown)
{
    size_t count = 0;
    for (const DataRow *row = data->rows; row < data->rows + data->count; row++) {
        if (is_in(data, subset, row) && !isnan(row->metrics[shown])) {
            data->scratch[count++] = row->metrics[shown];
        }
    }
    gsl_sort(data->scratch, 1, count);
    return count;
}

double scratch_quantile(const SweepData *data, size_t count, double share)
{
    return count > 0 ? gsl_stats_quantile_from_sorted_data(data->scratch, 1, count, share) : NAN;
}
