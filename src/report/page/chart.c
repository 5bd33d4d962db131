#include "report/page/chart.h"

#include <string.h>

#include "base/utf8.h"

enum {
    PANEL_HEIGHT = 78,
    PANEL_GAP = 14,
    BAND_HEIGHT = 19,
    RIGHT_MARGIN = 18,
    LABEL_LETTERS = 22,  /* beside a band */
    POINT_BUDGET = 2600, /* of a whole chart, which keeps its SVG small */
    SPAN_BUDGET = 200,
    MAX_WORDS = 9,
};

/* Paul Tol's light scheme: black text reads on it, and no planner has its colours. */
static const char *const word_colours[MAX_WORDS] = {"#dddddd", "#eedd88", "#99ddff",
                                                    "#ffaabb", "#bbcc33", "#77aadd",
                                                    "#ee8866", "#44bb99", "#aaaa00"};

typedef struct {
    const Chart *chart;
    Layers layers;
    Interval time;
    Interval across; /* pixels */
    int height;
    size_t panels, traces, bands; /* that have something to show */
    const char *words[MAX_WORDS];
    size_t word_count;
} ChartDrawing;

static size_t trace_length(const ChartLine *trace)
{
    return trace->times != NULL && trace->values != NULL ? trace->count : 0;
}

static bool has_value(const ChartLine *trace, size_t i)
{
    return i < trace_length(trace) && isfinite(trace->values[i]) && isfinite(trace->times[i]);
}

static Interval trace_range(const ChartLine *trace, double scale)
{
    Interval range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < trace_length(trace); i++) {
        range = has_value(trace, i) ? interval_with(range, scale * trace->values[i]) : range;
    }
    return range;
}

/* Low above high if the panel has no value. */
static Interval panel_range(const Panel *panel)
{
    Interval range = {INFINITY, -INFINITY};
    double highest_low = 0;
    for (size_t i = 0; i < panel->trace_count; i++) {
        Interval own = trace_range(&panel->traces[i], panel->scale);
        if (own.low <= own.high) {
            range = interval_with(interval_with(range, own.low), own.high);
            highest_low = greater(highest_low, own.low);
        }
    }
    if (range.low > range.high) {
        return range;
    }
    if (panel->ceiling > 0) {
        double top = lesser(range.high, greater(panel->ceiling, 2 * highest_low));
        return (Interval){0, greater(top, panel->least_span)};
    }
    range = interval_with(range, given_or(panel->level, range.low));
    double middle = interval_middle(range);
    double span = greater(greater(range.high - range.low, panel->least_span), 1e-4 * fabs(middle));
    return interval_around(middle, 0.56 * span);
}

static bool panel_is_shown(const Panel *panel)
{
    Interval range = panel_range(panel);
    return range.low <= range.high;
}

/* The least and the greatest value of every `stride` samples, so that no peak is lost. */
static void put_thinned(Layers *layers, const ChartLine *trace, double scale, size_t stride)
{
    size_t count = trace_length(trace);
    for (size_t from = 0; from < count; from += stride) {
        size_t to = from + stride < count ? from + stride : count;
        size_t low = count, high = count;
        for (size_t i = from; i < to; i++) {
            if (has_value(trace, i)) {
                low = low == count || trace->values[i] < trace->values[low] ? i : low;
                high = high == count || trace->values[i] > trace->values[high] ? i : high;
            }
        }
        for (size_t i = from; i < to; i++) {
            if (has_value(trace, i) && (i == low || i == high || i == 0 || i == count - 1)) {
                layer_point(layers, (Vec2){trace->times[i], scale * trace->values[i]});
            }
        }
        if (low == count) {
            layer_break(layers);
        }
    }
}

/* A line cannot show a sample that has no neighbour. */
static void put_lone_samples(Layers *layers, const ChartLine *trace, double scale)
{
    for (size_t i = 0, drawn = 0; i < trace_length(trace) && drawn < 20; i++) {
        if (has_value(trace, i) && !has_value(trace, i + 1) &&
            (i == 0 || !has_value(trace, i - 1))) {
            if (drawn++ == 0) {
                layer(layers, "lone samples", "points pt 7 ps 0.5 lc rgb '%s'",
                      palette_colour(trace->colour));
            }
            layer_point(layers, (Vec2){trace->times[i], scale * trace->values[i]});
        }
    }
}

static void draw_trace(ChartDrawing *drawing, const Panel *panel, const ChartLine *trace)
{
    Layers *layers = &drawing->layers;
    size_t count = trace_length(trace);
    size_t points = (size_t)clamp((double)POINT_BUDGET / (double)drawing->traces, 40, 400);
    char about[96];
    snprintf(about, sizeof about, "time (s),%s (%s)", panel->name, panel->unit);
    layer(layers, about, "%s", line_style(trace->colour).text);
    put_thinned(layers, trace, panel->scale, 1 + 2 * count / points);
    put_lone_samples(layers, trace, panel->scale);
    if (trace->ends_badly && count > 0 && has_value(trace, count - 1)) {
        layer(layers, "end", "points pt 2 ps 1 lw 2 lc rgb '%s'", palette_colour(trace->colour));
        layer_point(layers,
                    (Vec2){trace->times[count - 1], panel->scale * trace->values[count - 1]});
    }
}

static void draw_panel(ChartDrawing *drawing, const Panel *panel, double top, bool with_key)
{
    Plot *plot = drawing->layers.plot;
    Interval range = panel_range(panel);
    place_plot(plot, drawing->height, drawing->across, (Interval){top, top + PANEL_HEIGHT});
    plot_code(plot,
              "set yrange [%.9g:%.9g]; set ytics %g\n"
              "set label 1 \"%s\\n(%s)\" at screen %.4f, graph 0.5 center rotate\n",
              range.low, range.high, round_step((range.high - range.low) / 4.6), panel->name,
              panel->unit, (drawing->across.low - 80) / FIGURE_WIDTH);
    layers_begin(&drawing->layers);
    if (!isnan(panel->level)) {
        plot_code(plot, ", %g with lines lc rgb '#999999' lw 0.8", panel->level);
    }
    for (size_t i = 0; i < panel->trace_count; i++) {
        draw_trace(drawing, panel, &panel->traces[i]);
    }
    if (with_key) {
        legend_draw(drawing->chart->legend, plot, drawing->height, 0);
    }
    plot_code(plot, "\n\n");
}

static size_t band_length(const Band *band)
{
    return band->times != NULL && band->words != NULL ? band->count : 0;
}

static bool band_is_shown(const Band *band)
{
    for (size_t i = 0; i < band_length(band); i++) {
        if (band->words[i][0] != '\0') {
            return true;
        }
    }
    return false;
}

/* The colour of a word; when they run out, the last serves for the rest. */
static size_t word_index(ChartDrawing *drawing, const char *word)
{
    for (size_t i = 0; i < drawing->word_count; i++) {
        if (strcmp(drawing->words[i], word) == 0) {
            return i;
        }
    }
    if (drawing->word_count == MAX_WORDS) {
        return MAX_WORDS - 1;
    }
    drawing->words[drawing->word_count] = drawing->word_count + 1 < MAX_WORDS ? word : "other";
    return drawing->word_count++;
}

/* The row at which the word of row `from` gives way, having lasted at least `least` seconds. */
static size_t span_end(const Band *band, size_t from, double least)
{
    size_t to = from + 1;
    while (to + 1 < band->count && (strcmp(band->words[to], band->words[from]) == 0 ||
                                    band->times[to] < band->times[from] + least)) {
        to++;
    }
    return to;
}

static void put_bar(Layers *layers, Interval span, double row)
{
    layer_break(layers);
    layer_point(layers, (Vec2){span.low, row - 0.4});
    layer_point(layers, (Vec2){span.high, row - 0.4});
    layer_point(layers, (Vec2){span.high, row + 0.4});
    layer_point(layers, (Vec2){span.low, row + 0.4});
}

/* Every span in the colour `shade`, or for MAX_WORDS the words of those that have room for them. */
static void put_spans(ChartDrawing *drawing, size_t shade)
{
    double duration = drawing->time.high - drawing->time.low;
    double per_pixel = duration / (drawing->across.high - drawing->across.low);
    double row = 0;
    for (size_t b = 0; b < drawing->chart->band_count; b++) {
        const Band *band = &drawing->chart->bands[b];
        size_t spans = 0;
        for (size_t from = 0; from + 1 < band_length(band); from = span_end(band, from, 0)) {
            spans++;
        }
        double share = (double)drawing->bands / SPAN_BUDGET;
        double least = (double)spans * share > 1 ? duration * share : 0;
        for (size_t from = 0, to; from + 1 < band_length(band); from = to) {
            to = span_end(band, from, least);
            const char *word = band->words[from];
            Interval span = {band->times[from], band->times[to]};
            double needed = 6 * ((double)character_count(word) + 1) * per_pixel;
            if (word[0] != '\0' && word_index(drawing, word) == shade) {
                put_bar(&drawing->layers, span, row);
            } else if (shade == MAX_WORDS && span.high - span.low > needed) {
                layer_label(&drawing->layers, (Vec2){interval_middle(span), row}, word);
            }
        }
        row += band_is_shown(band);
    }
}

static void put_band_labels(const ChartDrawing *drawing)
{
    Plot *plot = drawing->layers.plot;
    plot_code(plot, "set ytics scale 0 (");
    for (size_t b = 0, row = 0; b < drawing->chart->band_count; b++) {
        const Band *band = &drawing->chart->bands[b];
        if (band_is_shown(band)) {
            plot_code(plot, "%s", row > 0 ? ", " : "");
            plot_tic(plot, shortened(band->label, LABEL_LETTERS).text);
            plot_code(plot, " %zu", row++);
        }
    }
    plot_code(plot, ")\n");
}

static void draw_bands(ChartDrawing *drawing, const Legend *words, double top)
{
    Plot *plot = drawing->layers.plot;
    double bottom = top + BAND_HEIGHT * (double)drawing->bands;
    place_plot(plot, drawing->height, drawing->across, (Interval){top, bottom});
    plot_code(plot, "unset label 1; unset grid; set border 1\nset yrange [%g:-0.5]\n",
              (double)drawing->bands - 0.4);
    put_band_labels(drawing);
    layers_begin(&drawing->layers);
    for (size_t i = 0; i < drawing->word_count; i++) {
        layer(&drawing->layers, "time (s),band",
              "filledcurves closed fc rgb '%s' fs solid noborder", word_colours[i]);
        put_spans(drawing, i);
    }
    label_layer(&drawing->layers, "time (s),band,word", "#000000");
    put_spans(drawing, MAX_WORDS);
    legend_draw(words, plot, drawing->height, bottom + AXIS_HEIGHT - 4);
    plot_code(plot, "\n");
}

static Interval with_times(Interval time, const double *times, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        time = isfinite(times[i]) ? interval_with(time, times[i]) : time;
    }
    return time;
}

static ChartDrawing measure(const Chart *chart)
{
    ChartDrawing drawing = {
        .chart = chart, .time = {INFINITY, -INFINITY}, .across = {98, FIGURE_WIDTH - RIGHT_MARGIN}};
    for (const Panel *panel = chart->panels; panel < chart->panels + chart->panel_count; panel++) {
        bool shown = panel_is_shown(panel);
        drawing.panels += shown;
        for (size_t i = 0; shown && i < panel->trace_count; i++, drawing.traces++) {
            const ChartLine *trace = &panel->traces[i];
            drawing.time = with_times(drawing.time, trace->times, trace_length(trace));
        }
    }
    for (size_t b = 0; b < chart->band_count; b++) {
        const Band *band = &chart->bands[b];
        if (!band_is_shown(band)) {
            continue;
        }
        drawing.bands++;
        double letters = lesser((double)character_count(band->label), LABEL_LETTERS);
        drawing.across.low = greater(drawing.across.low, 14 + (LETTER_WIDTH - 0.5) * letters);
        for (size_t i = 0; i < band->count; i++) {
            if (band->words[i][0] != '\0') {
                word_index(&drawing, band->words[i]);
            }
        }
    }
    drawing.time.high = greater(drawing.time.high, drawing.time.low + 0.1);
    return drawing;
}

Plot *chart_plot(FigureSet *figures, const char *kind, const Chart *chart, Error *error)
{

    ChartDrawing drawing = measure(chart);
    Legend words = {0};
    for (size_t i = 0; i < drawing.word_count; i++) {
        legend_add(&words, drawing.words[i], "lines lw 10 lc rgb '%s'", word_colours[i]);
    }
    int top = legend_height(chart->legend);
    drawing.height = top + (int)drawing.panels * (PANEL_HEIGHT + PANEL_GAP) +
                     (int)drawing.bands * BAND_HEIGHT + AXIS_HEIGHT + legend_height(&words) - 12;
    Plot *plot =
        drawing.panels > 0 ? plot_begin(figures, kind, FIGURE_WIDTH, drawing.height, error) : NULL;
    if (plot == NULL) {
        return NULL;
    }
    drawing.layers = layers_open(plot);
    plot_code(plot, "set multiplot\nset clip two\nset xrange [%.9g:%.9g]; set format x ''\n\n",
              drawing.time.low, drawing.time.high);
    for (size_t i = 0, drawn = 0; i < chart->panel_count; i++) {
        if (panel_is_shown(&chart->panels[i])) {
            drawn++;
            if (drawn == drawing.panels && drawing.bands == 0) {
                label_x_axis(plot, drawing.height, "time (s)");
            }
            draw_panel(&drawing, &chart->panels[i], top, drawn == 1);
            top += PANEL_HEIGHT + PANEL_GAP;
        }
    }
    if (drawing.bands > 0) {
        label_x_axis(plot, drawing.height, "time (s)");
        draw_bands(&drawing, &words, top);
    }
    plot_code(plot, "unset multiplot");
    return plot;
}
