#include "sweep/summary.h"

/* One column of one stack's rows. */
typedef struct {
    MetricStore *store;
    size_t column;
    uint64_t first, stride;
    size_t stack, baseline;
} ColumnView;

static double value_at(void *context, uint64_t group)
{
    const ColumnView *view = context;
    return metric_store_at(view->store, view->column,
                           view->first + group * view->stride + view->stack);
}

static double difference_at(void *context, uint64_t group)
{
    ColumnView other = *(const ColumnView *)context;
    other.stack = other.baseline;
    return value_at(context, group) - value_at(&other, group);
}

void summarize(const Sweep *sweep, MetricStore *store, size_t scene, size_t stack, Summary *summary)
{
    bool pooled = scene == sweep->scenes.count;
    uint64_t first = pooled ? 0 : sweep_rows_before(sweep, scene);
    uint64_t groups =
        (sweep_rows_before(sweep, pooled ? scene : scene + 1) - first) / sweep->stack_count;
    bool paired = sweep->baseline < sweep->stack_count && stack != sweep->baseline;
    *summary = (Summary){
        pooled ? NULL : sweep->scenes.items[scene].name, stack, groups, {0}, {{{0}, {0}}}};

    ColumnView view = {store, METRIC_STORE_OUTCOME, first, sweep->stack_count,
                       stack, sweep->baseline};
    for (uint64_t group = 0; group < groups; group++) {
        summary->outcomes[(size_t)clamp(value_at(&view, group), 0, OUTCOME_ERROR)]++;
    }
    for (view.column = 0; view.column < METRIC_COUNT; view.column++) {
        summary->metrics[view.column] = (MetricSummary){
            series_distribution((Series){value_at, &view, groups}),
            series_bootstrap((Series){difference_at, &view, paired ? groups : 0}),
        };
    }
}

typedef struct {
    const SweepSlice *slice;
    Metric metric;
} SliceView;

static double value_in_slice(void *context, uint64_t group)
{
    const SliceView *view = context;
    const SweepSlice *slice = view->slice;
    uint64_t row = group * slice->sweep->stack_count + slice->stack;
    return sweep_level(slice->sweep, sweep_run_of_row(slice->sweep, row), slice->axis) ==
                   slice->level
               ? metric_store_at(slice->store, view->metric, row)
               : NAN;
}

Distribution slice_distribution(const SweepSlice *slice, Metric metric)
{
    uint64_t groups = sweep_rows(slice->sweep) / slice->sweep->stack_count;
    return series_distribution((Series){value_in_slice, &(SliceView){slice, metric}, groups});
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
        const MetricInfo *info = &metric_info[metric];
        const Distribution *values = &summary->metrics[metric].values;
        const MeanEstimate *difference = &summary->metrics[metric].difference;
        bool is_share = metric == METRIC_SUCCESS || metric == METRIC_COMFORTABLE;
        Interval interval = {NAN, NAN};
        if (is_share && values->count > 0) {
            interval = wilson_interval((uint64_t)round(values->mean * (double)values->count),
                                       values->count);
        }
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
            cell_number(is_share ? NAN : values->median),
            cell_number(is_share ? NAN : values->p95),
            cell_text(difference->count > 0 ? sweep->stacks[sweep->baseline].name : ""),
            cell_number(difference->count > 0 ? (double)difference->count : NAN),
            cell_number(difference->mean),
            cell_number(difference->interval.low),
            cell_number(difference->interval.high),
        };
        rows->add(rows, cells, COUNT_OF(cells));
    }
}
