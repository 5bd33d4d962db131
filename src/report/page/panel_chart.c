#include "report/page/panel_chart.h"

#include <string.h>

#include "base/utf8.h"
#include "report/page/view.h"

enum {
    LEFT_MARGIN = 64,
    RIGHT_MARGIN = 18,
    TITLE_HEIGHT = 20,
    PANEL_GAP = 10,
    LONE_HEIGHT = 200, /* of a chart's only panel */
    STACKED_HEIGHT = 104,
    SCALED_HEIGHT = 330,
    WORD_HEIGHT = 17,
    WORD_LETTERS = 22,
    MOST_SKIPPED = 200, /* points of a line in a row, which bounds the work of thinning it */
};

static const double THINNING_PIXELS = 0.2;

typedef struct {
    const DrawnPanel *panels;
    size_t count;
    double left;
    int height;
    Layers layers;
} PanelChart;

static bool is_point(Vec2 point)
{
    return isfinite(point.x + point.y);
}

static LegendEntry series_entry(const DrawnSeries *series)
{
    LegendEntry entry = {.title = series->title};
    const char *colour = palette_colour(series->colour);
    if (series->style == SERIES_LINE) {
        snprintf(entry.style, sizeof entry.style, "lines lc rgb '%s' dt %s lw 1.6", colour,
                 palette_dashes(series->dashes));
    } else if (series->style == SERIES_POINTS) {
        static const int markers[] = {7, 4, 8, 12};
        snprintf(entry.style, sizeof entry.style, "points pt %d ps 0.7 lc rgb '%s'",
                 markers[series->colour % COUNT_OF(markers)], colour);
    } else if (series->style == SERIES_RINGS) {
        snprintf(entry.style, sizeof entry.style, "points pt 6 ps 1.8 lw 1.4 lc rgb '%s'", colour);
    } else if (series->style == SERIES_THIN) {
        snprintf(entry.style, sizeof entry.style, "lines lw 0.7 lc rgb '#50%s'", colour + 1);
    } else {
        snprintf(entry.style, sizeof entry.style,
                 "filledcurves closed fc rgb '%s' fs solid noborder",
                 series->dashes == 0 ? "#707070" : "#f5e6a8");
    }
    return entry;
}

static Legend own_legend(const DrawnPanel *panel)
{
    Legend legend = {0};
    for (size_t i = 0; i < panel->series_count; i++) {
        const LegendEntry entry = series_entry(&panel->series[i]);
        bool is_new = entry.title[0] != '\0';
        for (size_t k = 0; k < legend.count; k++) {
            is_new = is_new && strcmp(legend.entries[k].title, entry.title) != 0;
        }
        if (is_new) {
            legend_add(&legend, entry.title, "%s", entry.style);
        }
    }
    return legend;
}

/* Empty where the panel above has the same. */
static Legend panel_legend(const PanelChart *chart, size_t index)
{
    Legend legend = own_legend(&chart->panels[index]);
    const Legend above = index > 0 ? own_legend(&chart->panels[index - 1]) : (Legend){0};
    bool same = legend.count == above.count;
    for (size_t i = 0; same && i < legend.count; i++) {
        same = strcmp(legend.entries[i].title, above.entries[i].title) == 0 &&
               strcmp(legend.entries[i].style, above.entries[i].style) == 0;
    }
    legend.count = same ? 0 : legend.count;
    return legend;
}

static bool shares_axis_below(const PanelChart *chart, size_t index)
{
    const DrawnPanel *panel = &chart->panels[index];
    return index + 1 < chart->count && !panel[0].to_scale && !panel[1].to_scale &&
           strcmp(panel[0].x_label, panel[1].x_label) == 0;
}

static int height_above(const PanelChart *chart, size_t index)
{
    const Legend legend = panel_legend(chart, index);
    return TITLE_HEIGHT + (legend.count > 0 ? legend_height(&legend) - 8 : 0);
}

static ViewRect extent(const DrawnPanel *panel)
{
    ViewRect rect = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (const DrawnSeries *one = panel->series; one < panel->series + panel->series_count; one++) {
        for (const Vec2 *point = one->points; point < one->points + one->count; point++) {
            if (is_point(*point)) {
                rect = (ViewRect){interval_with(rect.x, point->x), interval_with(rect.y, point->y)};
            }
        }
    }
    return rect;
}

/* A signal that hardly changes gets enough range for its tics to differ. */
static Interval padded(Interval range, double share)
{
    double middle = interval_middle(range);
    double span = greater(range.high - range.low, 0.01 * fabs(middle));
    return interval_around(middle, span > 1e-9 ? (0.5 + share) * span : 1);
}

static ViewRect panel_ranges(const PanelChart *chart, size_t index)
{
    const DrawnPanel *panel = &chart->panels[index];
    ViewRect rect = extent(panel);
    size_t other = index;
    while (other > 0 && shares_axis_below(chart, other - 1)) {
        other--;
    }
    do {
        Interval x = extent(&chart->panels[other]).x;
        rect.x = interval_with(interval_with(rect.x, x.low), x.high);
    } while (shares_axis_below(chart, other++));
    return (ViewRect){padded(rect.x, panel->to_scale ? 0.04 : 0.015),
                      panel->word_count > 0 ? (Interval){-0.7, (double)panel->word_count - 0.3}
                                            : padded(rect.y, panel->to_scale ? 0.04 : 0.08)};
}

static int plot_height(const PanelChart *chart, size_t index)
{
    const DrawnPanel *panel = &chart->panels[index];
    if (panel->to_scale) {
        const ViewRect range = panel_ranges(chart, index);
        double aspect = (range.y.high - range.y.low) / (range.x.high - range.x.low);
        return (int)clamp(aspect * (FIGURE_WIDTH - RIGHT_MARGIN - chart->left), 40, SCALED_HEIGHT);
    }
    return panel->word_count > 0 ? WORD_HEIGHT * ((int)panel->word_count + 1)
           : chart->count == 1   ? LONE_HEIGHT
                                 : STACKED_HEIGHT;
}

static int whole_height(const PanelChart *chart, size_t index)
{
    return height_above(chart, index) + plot_height(chart, index) +
           (shares_axis_below(chart, index) ? PANEL_GAP : AXIS_HEIGHT);
}

static Vec2 in_pixels(Vec2 point, Vec2 scale)
{
    return (Vec2){point.x * scale.x, point.y * scale.y};
}

static bool looks_straight(const Vec2 *from, const Vec2 *to, Vec2 scale)
{
    bool straight = is_point(*to) && to - from <= MOST_SKIPPED;
    for (const Vec2 *between = from + 1; straight && between < to; between++) {
        Vec2 at = in_pixels(*between, scale);
        Vec2 miss =
            vec_sub(segment_nearest(in_pixels(*from, scale), in_pixels(*to, scale), at), at);
        straight = vec_dot(miss, miss) < THINNING_PIXELS * THINNING_PIXELS;
    }
    return straight;
}

/* Leaves out the points that change nothing that can be seen. */
static void put_line(Layers *layers, const DrawnSeries *series, Vec2 scale, bool in_steps)
{
    const Vec2 *end = series->points + series->count;
    const Vec2 *kept = NULL;
    for (const Vec2 *point = series->points; point < end; point++) {
        bool steps = in_steps && kept != NULL && point->y != kept->y;
        if (steps) {
            layer_point(layers, (Vec2){point->x, kept->y});
        }
        if (steps || kept == NULL || !is_point(*point) || point + 1 == end ||
            !looks_straight(kept, point + 1, scale)) {
            layer_point(layers, *point);
            kept = is_point(*point) ? point : NULL;
        }
    }
}

static void put_cell(Layers *layers, Vec2 centre)
{
    static const Vec2 corners[] = {{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}};
    layer_break(layers);
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        layer_point(layers, vec_add(centre, corners[i]));
    }
}

static void draw_series(Layers *layers, const DrawnPanel *panel, size_t index, Vec2 scale)
{
    const DrawnSeries *series = &panel->series[index];
    layer(layers, "x,y", "%s", series_entry(series).style);
    if (series->style == SERIES_LINE || series->style == SERIES_THIN) {
        put_line(layers, series, scale, panel->word_count > 0);
        return;
    }
    for (size_t i = 0; i < series->count; i++) {
        if (series->style == SERIES_CELLS) {
            put_cell(layers, series->points[i]);
        } else {
            layer_point(layers, series->points[i]);
        }
    }
}

static void put_y_tics(Plot *plot, const DrawnPanel *panel, Interval range, double pixels)
{
    if (panel->word_count == 0) {
        plot_code(plot, "set ytics %g\n",
                  round_step((range.high - range.low) / lesser(pixels / 18, 8)));
        return;
    }
    plot_code(plot, "set ytics (");
    for (size_t i = 0; i < panel->word_count; i++) {
        plot_tic(plot, shortened(panel->words[i], WORD_LETTERS).text);
        plot_code(plot, " %zu%s", i, i + 1 < panel->word_count ? ", " : ")\n");
    }
}

static void draw_panel(PanelChart *chart, size_t index, double top)
{
    const DrawnPanel *panel = &chart->panels[index];
    Plot *plot = chart->layers.plot;
    const ViewRect range = panel_ranges(chart, index);
    const Vec2 span = {range.x.high - range.x.low, range.y.high - range.y.low};
    Vec2 scale = {(FIGURE_WIDTH - RIGHT_MARGIN - chart->left) / span.x,
                  plot_height(chart, index) / span.y};
    if (panel->to_scale) {
        scale.x = scale.y = lesser(scale.x, scale.y);
    }
    double upper = top + height_above(chart, index);
    place_plot(plot, chart->height, (Interval){chart->left, chart->left + scale.x * span.x},
               (Interval){upper, upper + scale.y * span.y});
    plot_code(plot, "set xrange [%.9g:%.9g]; set yrange [%.9g:%.9g]\n", range.x.low, range.x.high,
              range.y.low, range.y.high);
    put_y_tics(plot, panel, range.y, scale.y * span.y);
    plot_code(plot, "set label 1 ");
    plot_text(plot, panel->title);
    plot_code(plot, " at graph 0,1 offset screen 0,%.4f\n", 9.0 / chart->height);
    if (shares_axis_below(chart, index)) {
        plot_code(plot, "set format x ''; unset label 3\n");
    } else {
        label_x_axis(plot, chart->height, "");
        plot_code(plot, "set label 3 ");
        plot_text(plot, panel->x_label);
        plot_code(plot, "\n");
    }
    layers_begin(&chart->layers);
    for (size_t i = 0; i < panel->series_count; i++) {
        draw_series(&chart->layers, panel, i, scale);
    }
    const Legend legend = panel_legend(chart, index);
    legend_draw(&legend, plot, chart->height, top);
    plot_code(plot, "\n\n");
}

Plot *panel_chart_plot(FigureSet *figures, const DrawnPanel *panels, size_t count, Error *error)
{
    PanelChart chart = {.panels = panels, .count = count, .left = LEFT_MARGIN};
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < panels[i].word_count; k++) {
            double letters = lesser((double)character_count(panels[i].words[k]), WORD_LETTERS);
            chart.left = greater(chart.left, 14 + LETTER_WIDTH * letters);
        }
    }
    for (size_t i = 0; i < count; i++) {
        chart.height += whole_height(&chart, i);
    }
    Plot *plot = plot_begin(figures, "panels", FIGURE_WIDTH, chart.height, error);
    if (plot == NULL) {
        return NULL;
    }
    chart.layers = layers_open(plot);
    plot_code(plot, "set multiplot\n\n");
    double top = 0;
    for (size_t i = 0; i < count; i++) {
        draw_panel(&chart, i, top);
        top += whole_height(&chart, i);
    }
    plot_code(plot, "unset multiplot");
    return plot;
}
