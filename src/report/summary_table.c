#include "report/summary_table.h"

#include "io/csv_writer.h"
#include "report/prose.h"
#include "report/solution_table.h"
#include "report/wording.h"

static const Metric shown[] = {
    METRIC_MIN_CLEARANCE, METRIC_MAX_LAT_ACCEL,     METRIC_MAX_YAW_RATE,
    METRIC_MAX_JERK,      METRIC_MAX_LATERAL_ERROR, METRIC_DURATION,
};

static const Metric shown_by_level[] = {METRIC_MIN_CLEARANCE, METRIC_MAX_LAT_ACCEL, METRIC_MAX_JERK,
                                        METRIC_DURATION};

/* A finer grid is for a figure. */
enum {
    LEVELS_SHOWN = 24
};

SummaryView summary_view(TableFormat format, Arena *arena)
{
    const Table empty = {.arena = arena};
    return (SummaryView){format, empty, empty, empty, empty, empty, false};
}

void add_outcome_headers(Table *table)
{
    static const char *const names[] = {"runs", "success %", "95% interval", "failures",
                                        "comfortable % of successes"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        table_add(table, cell_text(names[i]));
    }
}

void add_untriggered_headers(Table *table)
{
    table_add(table, cell_text("untriggered"));
    table_add(table, cell_text("other runs"));
    table_add(table, cell_text("success % of those"));
}

void add_untriggered_cells(Table *table, const uint64_t outcomes[OUTCOME_OPEN], double untriggered)
{
    double others = -untriggered;
    for (Outcome outcome = 0; outcome < OUTCOME_OPEN; outcome++) {
        others += (double)outcomes[outcome];
    }
    table_add(table, cell_number(untriggered));
    table_add(table, cell_number(others));
    table_add(table, cell_number(100 * ((double)outcomes[OUTCOME_SUCCESS] - untriggered) / others));
}

/* How many runs have a 1 for a metric that is 0 or 1. */
static double count_of_ones(Distribution values)
{
    return round(values.mean * (double)values.count);
}

static void add_headers(SummaryView *view, const Sweep *sweep)
{
    if (!format_is_for_people(view->format)) {
        table_header(&view->metrics, summary_columns);
        return;
    }
    table_add(&view->outcomes, cell_text("scenario"));
    table_add(&view->outcomes, cell_text("stack"));
    add_outcome_headers(&view->outcomes);
    table_add(&view->outcomes, cell_text("at fault"));
    table_add(&view->outcomes, cell_text("mean score"));
    table_end_row(&view->outcomes);
    table_add(&view->solutions, cell_text("scenario"));
    table_add(&view->solutions, cell_text("stack"));
    add_solution_headers(&view->solutions);
    table_end_row(&view->solutions);
    table_add(&view->untriggered, cell_text("scenario"));
    table_add(&view->untriggered, cell_text("stack"));
    add_untriggered_headers(&view->untriggered);
    table_end_row(&view->untriggered);
    static const char *const names[] = {"scenario", "stack",  "metric", "unit",
                                        "over",     "median", "p95"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        table_add(&view->metrics, cell_text(names[i]));
    }
    if (sweep->baseline < sweep->stack_count) {
        table_printf(&view->metrics, "mean minus %s", sweep->stacks[sweep->baseline].name);
        table_add(&view->metrics, cell_text("95% interval"));
    }
    table_end_row(&view->metrics);
}

static void add_labels(Table *table, const Sweep *sweep, const Summary *summary)
{
    table_add(table, cell_text(summary->scenario != NULL ? summary->scenario : "(all)"));
    table_printf(table, "%s%s", sweep->stacks[summary->stack].name,
                 foresight_mark(summary->metrics[METRIC_FORESIGHT].values.mean));
}

void add_outcome_cells(Table *table, TableFormat format, const uint64_t outcomes[OUTCOME_OPEN],
                       Interval interval, double comfortable)
{
    uint64_t runs = outcomes[OUTCOME_SUCCESS];
    char failures[160] = "";
    for (Outcome outcome = OUTCOME_COLLISION; outcome < OUTCOME_OPEN; outcome++) {
        runs += outcomes[outcome];
        if (outcomes[outcome] > 0) {
            text_append(failures, sizeof failures, "%s%.0f %s", failures[0] != '\0' ? ", " : "",
                        (double)outcomes[outcome], outcome_label(outcome, format));
        }
    }
    table_add(table, cell_number((double)runs));
    table_add(table, cell_number(100 * (double)outcomes[OUTCOME_SUCCESS] / (double)runs));
    table_printf(table, "%.1f to %.1f", 100 * interval.low, 100 * interval.high);
    table_add(table, cell_text(failures));
    table_add(table, cell_number(100 * comfortable));
}

static bool has_reanchorings(const Summary *summary)
{
    return summary->metrics[METRIC_REANCHORINGS].values.mean > 0;
}

static void add_metric(Table *table, TableFormat format, const Sweep *sweep, const Summary *summary,
                       Metric metric)
{
    const MetricInfo *info = &metric_info[metric];
    const ShownUnit unit = shown_unit(info->unit, format);
    const MetricSummary *figures = &summary->metrics[metric];
    add_labels(table, sweep, summary);
    bool understated = metric_is_tracking_error(metric) && has_reanchorings(summary);
    table_printf(table, "%s%s", metric_label(metric, format).text,
                 understated ? " (reanchored)" : "");
    table_add(table, cell_text(unit.symbol));
    table_printf(table, "%.0f %srun%s", (double)figures->values.count,
                 info->needs_success ? "successful " : "", plural(figures->values.count));
    table_add(table, cell_number(figures->values.median / unit.in_si));
    table_add(table, cell_number(figures->values.p95 / unit.in_si));
    if (figures->difference.count > 0) {
        table_add(table, cell_number(figures->difference.mean / unit.in_si));
    }
    if (figures->difference.count > 1) {
        table_printf(table, "%.4f to %.4f", figures->difference.interval.low / unit.in_si,
                     figures->difference.interval.high / unit.in_si);
    }
    table_end_row(table);
}

static void add_to_view(SummaryView *view, const Sweep *sweep, const Summary *summary)
{
    if (!format_is_for_people(view->format)) {
        TableSink sink = table_sink(&view->metrics);
        summary_rows(sweep, summary, &sink.sink);
        return;
    }
    add_labels(&view->outcomes, sweep, summary);
    view->has_repeats = view->has_repeats || summary->repeats > 0;
    add_outcome_cells(&view->outcomes, view->format, summary->outcomes,
                      summary->metrics[METRIC_SUCCESS].share,
                      summary->metrics[METRIC_COMFORTABLE].values.mean);
    table_add(&view->outcomes,
              cell_number(count_of_ones(summary->metrics[METRIC_AT_FAULT].values)));
    table_add(&view->outcomes, cell_number(summary->metrics[METRIC_SCORE].values.mean));
    table_end_row(&view->outcomes);
    const double untriggered = count_of_ones(summary->metrics[METRIC_UNTRIGGERED].values);
    if (untriggered > 0) {
        add_labels(&view->untriggered, sweep, summary);
        add_untriggered_cells(&view->untriggered, summary->outcomes, untriggered);
        table_end_row(&view->untriggered);
    }
    if (solutions_judged(summary->solution_faults) > 0) {
        add_labels(&view->solutions, sweep, summary);
        add_solution_cells(&view->solutions, summary->solution_faults,
                           summary->metrics[METRIC_COMMONROAD_VALID].share);
        table_end_row(&view->solutions);
    }
    for (size_t i = 0; i < COUNT_OF(shown); i++) {
        if (summary->metrics[shown[i]].values.count > 0) {
            add_metric(&view->metrics, view->format, sweep, summary, shown[i]);
        }
    }
    if (has_reanchorings(summary)) {
        add_metric(&view->metrics, view->format, sweep, summary, METRIC_REANCHORINGS);
    }
}

static bool has_rows(const Table *table)
{
    return table->count > table->width;
}

static void add_slice(SummaryView *view, const SweepSlice *slice)
{
    Table *table = &view->levels;
    const Axis *axis = &slice->sweep->axes[slice->axis];
    const Distribution success = slice_distribution(slice, METRIC_SUCCESS);
    if (success.count == 0) {
        return;
    }
    table_printf(table, "%s=%s", axis->key, axis_grid_value(axis, slice->level, &(AxisValue){""}));
    table_printf(table, "%s%s", slice->sweep->stacks[slice->stack].name,
                 foresight_mark(slice_distribution(slice, METRIC_FORESIGHT).mean));
    table_add(table, cell_number((double)success.count));
    table_add(table, cell_number(100 * success.mean));
    if (has_rows(&view->untriggered)) {
        table_add(table, cell_number(count_of_ones(slice_distribution(slice, METRIC_UNTRIGGERED))));
    }
    for (size_t i = 0; i < COUNT_OF(shown_by_level); i++) {
        double unit = shown_unit(metric_info[shown_by_level[i]].unit, view->format).in_si;
        table_add(table, cell_number(slice_distribution(slice, shown_by_level[i]).median / unit));
    }
    table_end_row(table);
}

static void add_levels(SummaryView *view, const Sweep *sweep, MetricStore *store)
{
    Table *table = &view->levels;
    const TableFormat format = view->format;
    static const char *const names[] = {"value", "stack", "runs", "success %"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        table_add(table, cell_text(names[i]));
    }
    if (has_rows(&view->untriggered)) {
        table_add(table, cell_text("untriggered"));
    }
    for (size_t i = 0; i < COUNT_OF(shown_by_level); i++) {
        const MetricInfo *info = &metric_info[shown_by_level[i]];
        table_printf(table, "%s (%s)", metric_label(shown_by_level[i], format).text,
                     shown_unit(info->unit, format).symbol);
    }
    table_end_row(table);
    for (SweepSlice at = {.sweep = sweep, .store = store}; at.axis < sweep->axis_count; at.axis++) {
        const Axis *axis = &sweep->axes[at.axis];
        bool is_shown = !axis->sampled && axis->count > 1 && axis->count <= LEVELS_SHOWN;
        for (at.stack = 0; is_shown && at.stack < sweep->stack_count; at.stack++) {
            for (at.level = 0; at.level < axis->count; at.level++) {
                add_slice(view, &at);
            }
        }
    }
}

bool summaries_collect(const Sweep *sweep, MetricStore *store, SummaryView *view, FILE *file,
                       Error *error)
{
    size_t scenes = sweep->scenes.count;
    CsvWriter writer = csv_writer(file);
    if (file != NULL) {
        csv_put_header(file, summary_columns);
    }
    if (view != NULL) {
        add_headers(view, sweep);
    }
    /* A scene of a suite has one run a stack, which results.csv shows already. */
    size_t first = sweep->benchmark != NULL && scenes > 1 ? scenes : 0;
    for (size_t scene = first; scene < scenes + (scenes > 1); scene++) {
        bool viewed = view != NULL && (scenes <= SCENES_SHOWN || scene == scenes ||
                                       !format_is_for_people(view->format));
        for (size_t stack = 0; (viewed || file != NULL) && stack < sweep->stack_count; stack++) {
            Summary summary;
            summarize(sweep, store, scene, stack, &summary);
            if (file != NULL) {
                summary_rows(sweep, &summary, &writer.sink);
            }
            if (viewed && summary.runs > 0) {
                add_to_view(view, sweep, &summary);
            }
        }
    }
    if (view != NULL && format_is_for_people(view->format)) {
        add_levels(view, sweep, store);
    }
    return metric_store_check(store, error);
}

bool summary_view_print(const SummaryView *view, FILE *out, Error *error)
{
    if (view->outcomes.count > 0) {
        if (!table_print(&view->outcomes, view->format, out, error)) {
            return false;
        }
        fputc('\n', out);
    }
    if (has_rows(&view->untriggered)) {
        print_prose(PROSE_PARAGRAPH, UNTRIGGERED_NOTE, view->format, out);
        if (!table_print(&view->untriggered, view->format, out, error)) {
            return false;
        }
        fputc('\n', out);
    }
    if (has_rows(&view->solutions)) {
        if (!table_print(&view->solutions, view->format, out, error)) {
            return false;
        }
        fputc('\n', out);
    }
    if (view->has_repeats) {
        print_prose(PROSE_PARAGRAPH, REPEATS_NOTE, view->format, out);
    }
    if (!table_print(&view->metrics, view->format, out, error)) {
        return false;
    }
    if (!has_rows(&view->levels)) {
        return true;
    }
    fputc('\n', out);
    print_prose(
        PROSE_PARAGRAPH,
        "Medians by value, over all scenarios and other keys. Only clearance counts failed runs.",
        view->format, out);
    return table_print(&view->levels, view->format, out, error);
}
