#include "sweep/summary.h"

#include "sweep/run_set.h"

/* One column of a set of runs, less that of a baseline if there is one. */
typedef struct {
    const RunSet *runs, *baseline;
    size_t column;
} ColumnView;

static double value_at(void *context, uint64_t group)
{
    const ColumnView *view = context;
    Dimensions repeats = run_set_repeats(view->runs, group);
    if (view->baseline == NULL) {
        return repeats == 0 ? run_set_value(view->runs, view->column, group) : NAN;
    }
    return (repeats & run_set_repeats(view->baseline, group)) == 0
               ? run_set_value(view->runs, view->column, group) -
                     run_set_value(view->baseline, view->column, group)
               : NAN;
}

static double value_in_cluster_order(void *context, uint64_t index)
{
    return value_at(context, run_set_in_cluster_order(((const ColumnView *)context)->runs, index));
}

static uint64_t cluster_at(void *context, uint64_t index)
{
    const RunSet *runs = ((const ColumnView *)context)->runs;
    return run_set_cluster(runs, run_set_in_cluster_order(runs, index));
}

/* Widened for few draws, an interval can pass the most by which two shares can differ. */
static MeanEstimate mean_difference(Series differences, Metric metric)
{
    MeanEstimate estimate = cluster_bootstrap(differences, cluster_at);
    if (metric_is_share(metric) && !isnan(estimate.interval.low)) {
        estimate.interval =
            (Interval){greater(estimate.interval.low, -1), lesser(estimate.interval.high, 1)};
    }
    return estimate;
}

void summarize(const Sweep *sweep, MetricStore *store, size_t scene, size_t stack, Summary *summary)
{
    bool paired = sweep->baseline < sweep->stack_count && stack != sweep->baseline;
    const RunSet runs = run_set(sweep, store, scene, stack);
    const RunSet baseline = paired ? run_set(sweep, store, scene, sweep->baseline) : runs;
    *summary =
        (Summary){.scenario = scene < sweep->scenes.count ? sweep->scenes.items[scene].name : NULL,
                  .stack = stack};
    for (uint64_t group = 0; group < runs.groups; group++) {
        double outcome = value_at(&(ColumnView){&runs, NULL, METRIC_STORE_OUTCOME}, group);
        if (!isnan(outcome)) {
            summary->outcomes[(size_t)clamp(outcome, 0, OUTCOME_ERROR)]++;
            summary->runs++;
        }
        summary->repeats +=
            isnan(outcome) && !isnan(run_set_value(&runs, METRIC_STORE_OUTCOME, group));
        double fault = value_at(&(ColumnView){&runs, NULL, METRIC_COMMONROAD_FAULT}, group);
        if (fault >= 0 && fault < SOLUTION_FAULTS) {
            summary->solution_faults[(size_t)fault]++;
        }
    }

    for (Metric metric = 0; metric < METRIC_COUNT; metric++) {
        ColumnView own = {&runs, NULL, metric};
        ColumnView pairs = {&runs, &baseline, metric};
        const Series shares = {value_in_cluster_order, &own,
                               metric_is_share(metric) ? runs.groups : 0};
        const Series differences = {value_in_cluster_order, &pairs, paired ? runs.groups : 0};
        summary->metrics[metric] = (MetricSummary){
            series_distribution((Series){value_at, &own, runs.groups}),
            cluster_share(shares, cluster_at).interval,
            mean_difference(differences, metric),
        };
    }
}

typedef struct {
    const SweepSlice *slice;
    RunSet runs;
    Metric metric;
} SliceView;

/* Each value of the slice's own key is shown by itself, so none repeats another. */
static double value_in_slice(void *context, uint64_t group)
{
    const SliceView *view = context;
    const SweepSlice *slice = view->slice;
    uint64_t run = sweep_run_of_row(slice->sweep, group * slice->sweep->stack_count);
    return sweep_level(slice->sweep, run, slice->axis) == slice->level &&
                   (run_set_repeats(&view->runs, group) &
                    ~dimension_of_axis(slice->sweep, slice->axis)) == 0
               ? run_set_value(&view->runs, view->metric, group)
               : NAN;
}

Distribution slice_distribution(const SweepSlice *slice, Metric metric)
{
    const Sweep *sweep = slice->sweep;
    SliceView view = {slice, run_set(sweep, slice->store, sweep->scenes.count, slice->stack),
                      metric};
    return series_distribution((Series){value_in_slice, &view, view.runs.groups});
}

const char *const summary_columns[] = {
    "scenario",
    "stack",
    "metric",
    "unit",
    "over",
    "runs",
    "mean",
    "low",
    "high",
    "median",
    "p95",
    "baseline",
    "pairs",
    "difference",
    "difference_low",
    "difference_high",
    NULL,
};

void summary_rows(const Sweep *sweep, const Summary *summary, RowSink *rows)
{
    for (Metric metric = 0; summary->runs > 0 && metric < METRIC_COUNT; metric++) {
        if (metric == METRIC_COMMONROAD_FAULT) {
            continue;
        }
        const MetricInfo *info = &metric_info[metric];
        const Distribution *values = &summary->metrics[metric].values;
        const MeanEstimate *difference = &summary->metrics[metric].difference;
        const Interval interval = summary->metrics[metric].share;
        const Cell cells[] = {
            cell_text(summary->scenario != NULL ? summary->scenario : "(all)"),
            cell_text(sweep->stacks[summary->stack].name),
            cell_text(info->name),
            cell_text(unit_symbol(info->unit)),
            cell_text(info->needs_success ? "successful runs" : "all runs"),
            cell_number((double)values->count),
            cell_number(values->mean),
            cell_number(interval.low),
            cell_number(interval.high),
            cell_number(metric_is_share(metric) ? NAN : values->median),
            cell_number(metric_is_share(metric) ? NAN : values->p95),
            cell_text(difference->count > 0 ? sweep->stacks[sweep->baseline].name : ""),
            cell_number(difference->count > 0 ? (double)difference->count : NAN),
            cell_number(difference->mean),
            cell_number(difference->interval.low),
            cell_number(difference->interval.high),
        };
        rows->add(rows, cells, COUNT_OF(cells));
    }
}
