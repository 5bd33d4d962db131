#include "report/page/limit_figure.h"

#include <string.h>

#include "base/text.h"
#include "report/page/layout.h"

enum {
    MOST_SERIES = 16,
    MOST_BARS = 60,
    BAR_ROW = 24,
    BAR_LETTERS = 34,
    BOUNDARY_HEIGHT = 340
};

static bool is_same_range(const LimitRow *a, const LimitRow *b)
{
    return strcmp(a->series, b->series) == 0 && strcmp(a->level, b->level) == 0;
}

/* The row after the last one of the range that starts at `first`. */
static size_t range_end(const LimitChart *chart, size_t first)
{
    size_t end = first + 1;
    while (end < chart->count && is_same_range(&chart->rows[first], &chart->rows[end])) {
        end++;
    }
    return end;
}

/* The stretch of the key that ends or starts at this row's passing side; NAN if there is none. */
static Interval passing_stretch(const LimitChart *chart, size_t index)
{
    const LimitRow *row = &chart->rows[index];
    if (isnan(row->passes_at) || isnan(row->fails_at)) {
        return isnan(row->passes_at) ? (Interval){NAN, NAN} : row->tried;
    }
    if (row->passes_at < row->fails_at) {
        bool follows = index > 0 && is_same_range(row - 1, row);
        return (Interval){follows ? row[-1].passes_at : row->tried.low, row->passes_at};
    }
    bool is_last = range_end(chart, index) == index + 1;
    return (Interval){row->passes_at, is_last ? row->tried.high : NAN};
}

static void set_range(Plot *plot, const char *axis, Interval range, double pad)
{
    plot_code(plot, "set %srange [%.10g:%.10g]\n", axis, range.low - pad, range.high + pad);
}

static void add_segment(Layers *layers, Vec2 from, Vec2 to)
{
    if (isfinite(from.x + from.y + to.x + to.y)) {
        layer_point(layers, from);
        layer_point(layers, to);
        layer_break(layers);
    }
}

static size_t name_bars(Plot *plot, const LimitChart *chart)
{
    size_t bar = 0;
    plot_code(plot, "set ytics scale 0 (");
    for (size_t i = 0; i < chart->count && bar < MOST_BARS; i = range_end(chart, i), bar++) {
        const LimitRow *row = &chart->rows[i];
        char name[256] = "";
        text_append(name, sizeof name, "%s%s%s", row->series, row->level[0] != '\0' ? ", " : "",
                    row->level);
        plot_code(plot, "%s", bar > 0 ? ", " : "");
        plot_tic(plot, shortened(name, BAR_LETTERS).text);
        plot_code(plot, " %zu", bar);
    }
    plot_code(plot, ")\n");
    return bar;
}

static void bar_figure(Page *page, const LimitChart *chart, Error *error)
{
    size_t ranges = 0;
    for (size_t i = 0; i < chart->count; i = range_end(chart, i)) {
        ranges++;
    }
    const int height = 2 * AXIS_HEIGHT + BAR_ROW * (int)lesser((double)ranges, MOST_BARS);
    Plot *plot = plot_begin(page_figure_set(page), "limits", FIGURE_WIDTH, height, error);
    if (plot == NULL) {
        return;
    }
    const size_t bars = name_bars(plot, chart);
    plot_axis_label(plot, "x", chart->key_label);
    set_range(plot, "x", chart->range, 0.01 * (chart->range.high - chart->range.low));
    plot_code(plot, "set yrange [%zu - 0.4:-0.6]\n", bars);
    Layers layers = layers_open(plot);
    layers_begin(&layers);
    for (size_t bar = 0, i = 0; bar < bars; bar++) {
        layer(&layers, "passes", "lines lw 9 lc rgb '%s'",
              palette_colour(page_colour(page, chart->rows[i].series)));
        for (const size_t end = range_end(chart, i); i < end; i++) {
            const Interval stretch = passing_stretch(chart, i);
            add_segment(&layers, (Vec2){stretch.low, (double)bar},
                        (Vec2){stretch.high, (double)bar});
        }
    }
    plot_code(plot, "\n");
    page_figure(page, plot,
                bars < ranges
                    ? "A bar shows where the requirements hold. The table has further rows."
                    : "A bar shows where the requirements hold.");
}

/* The first row of each series; returns how many there are, of which MOST_SERIES are set. */
static size_t find_series(const LimitChart *chart, const LimitRow **firsts)
{
    size_t count = 0;
    for (const LimitRow *row = chart->rows; row < chart->rows + chart->count; row++) {
        size_t known = 0;
        while (known < count && strcmp(firsts[known]->series, row->series) != 0) {
            known++;
        }
        if (known == MOST_SERIES) {
            return count + 1;
        }
        firsts[known] = known == count ? row : firsts[known];
        count += known == count;
    }
    return count;
}

/* Joins, from level to level, the lowest crossing that passes below, or the highest that passes
 * above. Those beside it are only seen in the bars. */
static void add_boundary(Layers *layers, const LimitChart *chart, const char *series, bool below,
                         double aside)
{
    double last_level = NAN, last_step = 0;
    for (size_t i = 0; i < chart->count; i = range_end(chart, i)) {
        if (strcmp(chart->rows[i].series, series) != 0) {
            continue;
        }
        const LimitRow *row = &chart->rows[below ? i : range_end(chart, i) - 1];
        const double step = row->level_value - last_level;
        if (step * last_step < 0) { /* a list of values may be in any order */
            layer_break(layers);
        }
        const bool fits = below ? row->passes_at < row->fails_at : row->passes_at > row->fails_at;
        layer_point(layers, (Vec2){row->level_value + aside, fits ? row->passes_at : NAN});
        last_level = row->level_value;
        last_step = step;
    }
    layer_break(layers);
}

static void add_series(Layers *layers, const LimitChart *chart, const char *series, size_t colour,
                       double aside)
{
    layer(layers, "passes", "lines lw 3 lc rgb '#b0%s'", palette_colour(colour) + 1);
    for (size_t i = 0; i < chart->count; i++) {
        const Interval stretch = passing_stretch(chart, i);
        const double level = chart->rows[i].level_value + aside;
        if (strcmp(chart->rows[i].series, series) == 0) {
            add_segment(layers, (Vec2){level, stretch.low}, (Vec2){level, stretch.high});
        }
    }
    layer(layers, "boundary", "linespoints pt 7 ps 0.5 lw 1.6 lc rgb '%s' dt %s",
          palette_colour(colour), palette_dashes(colour));
    add_boundary(layers, chart, series, true, aside);
    add_boundary(layers, chart, series, false, aside);
}

static void boundary_figure(Page *page, const LimitChart *chart, Interval levels, Error *error)
{
    const LimitRow *firsts[MOST_SERIES];
    const size_t all = find_series(chart, firsts), count = all < MOST_SERIES ? all : MOST_SERIES;
    Legend legend = {0};
    for (size_t i = 0; i < count; i++) {
        legend_add(&legend, firsts[i]->series, "%s",
                   line_style(page_colour(page, firsts[i]->series)).text);
    }
    const int top = legend_height(&legend) + 6, height = top + BOUNDARY_HEIGHT + AXIS_HEIGHT + 16;
    Plot *plot = plot_begin(page_figure_set(page), "limits", FIGURE_WIDTH, height, error);
    if (plot == NULL) {
        return;
    }
    const double spacing = 0.005 * (levels.high - levels.low); /* about a bar's width */
    place_plot(plot, height, (Interval){80, FIGURE_WIDTH - 20},
               (Interval){top, top + BOUNDARY_HEIGHT});
    plot_axis_label(plot, "x", chart->level_label);
    plot_axis_label(plot, "y", chart->key_label);
    set_range(plot, "x", levels, spacing * (4 + 0.5 * (double)count));
    set_range(plot, "y", chart->range, 0.01 * (chart->range.high - chart->range.low));
    Layers layers = layers_open(plot);
    layers_begin(&layers);
    for (size_t i = 0; i < count; i++) {
        add_series(&layers, chart, firsts[i]->series, page_colour(page, firsts[i]->series),
                   spacing * ((double)i - 0.5 * (double)(count - 1)));
    }
    legend_draw(&legend, plot, height, 0);
    plot_code(plot, "\n");
    char caption[256] = "The boundary of each stack. Pale bars show where the requirements hold; "
                        "stacks are set slightly apart.";
    text_append(caption, sizeof caption, "%s", all > count ? " The table has further stacks." : "");
    page_figure(page, plot, caption);
}

void limit_figure(Page *page, const LimitChart *chart, Error *error)
{
    Interval levels = {INFINITY, -INFINITY};
    bool are_numbers = true;
    for (size_t i = 0; i < chart->count; i++) {
        are_numbers = are_numbers && isfinite(chart->rows[i].level_value);
        levels = interval_with(levels, chart->rows[i].level_value);
    }
    if (are_numbers && levels.low < levels.high) {
        boundary_figure(page, chart, levels, error);
    } else {
        bar_figure(page, chart, error);
    }
}
