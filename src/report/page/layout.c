#include "report/page/layout.h"

#include <stdarg.h>

#include "base/utf8.h"

enum {
    KEY_LEFT = 40,
    KEY_ROW = 18,
    KEY_LETTERS = 60,
    LEGEND_SAMPLE = 56, /* with the gaps beside it */
};

double round_step(double step)
{
    double decade = pow(10, floor(log10(step)));
    double digit = step / decade - 1e-9;
    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

ShortText shortened(const char *text, size_t letters)
{
    ShortText result = {""};
    size_t length = character_count(text), used = 0, seen = 0;
    for (; *text != '\0' && used + sizeof "…" < sizeof result.text; text++) {
        bool starts = ((unsigned char)*text & 0xc0) != 0x80;
        seen += starts;
        if (length <= letters || seen <= letters / 2 || seen > length - (letters - 1) / 2) {
            result.text[used++] = *text;
        } else if (starts && seen == letters / 2 + 1) {
            used += (size_t)snprintf(result.text + used, sizeof "…", "…");
        }
    }
    return result;
}

void place_plot(Plot *plot, int figure_height, Interval x, Interval y)
{
    plot_code(plot,
              "set lmargin at screen %.4f; set rmargin at screen %.4f\n"
              "set tmargin at screen %.4f; set bmargin at screen %.4f\n",
              x.low / FIGURE_WIDTH, x.high / FIGURE_WIDTH, 1 - y.low / figure_height,
              1 - y.high / figure_height);
}

void label_x_axis(Plot *plot, int figure_height, const char *label)
{
    plot_code(plot,
              "set format x '%%g'; set xtics offset 0, format eq 'svg' ? 0.3 : 0\n"
              "set label 3 '%s' at graph 0.5,0 center offset screen 0,%.4f\n",
              label, -(AXIS_HEIGHT - 11.0) / figure_height);
}

void legend_add(Legend *legend, const char *title, const char *style, ...)
{
    if (legend->count == COUNT_OF(legend->entries)) {
        return;
    }
    LegendEntry *entry = &legend->entries[legend->count++];
    entry->title = title;
    va_list arguments;
    va_start(arguments, style);
    vsnprintf(entry->style, sizeof entry->style, style, arguments);
    va_end(arguments);
}

static double legend_column_width(const Legend *legend)
{
    double longest = 0;
    for (size_t i = 0; i < legend->count; i++) {
        longest = greater(longest, (double)character_count(legend->entries[i].title));
    }
    return LEGEND_SAMPLE + LETTER_WIDTH * lesser(longest, KEY_LETTERS);
}

static size_t legend_columns(const Legend *legend)
{
    return (size_t)greater((FIGURE_WIDTH - KEY_LEFT) / legend_column_width(legend), 1);
}

int legend_height(const Legend *legend)
{
    size_t columns = legend_columns(legend);
    return 14 + KEY_ROW * (int)((legend->count + columns - 1) / columns);
}

/* Each entry is placed by itself, since gnuplot's own layout differs from terminal to terminal. */
void legend_draw(const Legend *legend, Plot *plot, int figure_height, double top)
{
    size_t columns = legend_columns(legend);
    for (size_t i = 0; i < legend->count; i++) {
        size_t row = i / columns;
        double x = KEY_LEFT + LEGEND_SAMPLE + (double)(i % columns) * legend_column_width(legend);
        double y = top + 13 + KEY_ROW * (double)row;
        plot_code(plot, ", \\\n    keyentry with %s title ", legend->entries[i].style);
        plot_text(plot, shortened(legend->entries[i].title, KEY_LETTERS).text);
        plot_code(plot, " at %.4f,%.4f", x / FIGURE_WIDTH, 1 - y / figure_height);
    }
}

LineStyle line_style(size_t colour)
{
    LineStyle style;
    snprintf(style.text, sizeof style.text, "lines lc rgb '%s' dt %s lw 1.6",
             palette_colour(colour), palette_dashes(colour));
    return style;
}

Layers layers_open(Plot *plot)
{
    Layers layers = {.plot = plot};
    layers.data = plot_data(plot, &layers.name);
    return layers;
}

void layers_begin(Layers *layers)
{
    plot_code(layers->plot, "plot NaN");
}

void layer(Layers *layers, const char *about, const char *style, ...)
{
    va_list arguments;
    va_start(arguments, style);
    vsnprintf(layers->style, sizeof layers->style, style, arguments);
    va_end(arguments);
    snprintf(layers->about, sizeof layers->about, "%s", about);
    layers->is_empty = true;
}

void label_layer(Layers *layers, const char *about, const char *colour)
{
    layer(layers, about, "labels font ',10' textcolor rgb '%s'", colour);
}

/* A block appears with its first row, because an empty one can crash gnuplot 5.4. */
static bool start_row(Layers *layers, Vec2 point, const char *columns)
{
    if (!isfinite(point.x + point.y)) {
        layer_break(layers);
        return false;
    }
    if (layers->is_empty) {
        fprintf(layers->data, "%s# %s\n", layers->count > 0 ? "\n\n" : "", layers->about);
        plot_code(layers->plot, ", \\\n    %s index %d using %s with %s", layers->name,
                  layers->count++, columns, layers->style);
    } else if (!layers->pen_down) {
        fputc('\n', layers->data);
    }
    fprintf(layers->data, "%.12g,%.12g", round(point.x * 1e4) / 1e4, round(point.y * 1e6) / 1e6);
    layers->is_empty = false;
    layers->pen_down = true;
    return true;
}

void layer_point(Layers *layers, Vec2 point)
{
    if (start_row(layers, point, "1:2")) {
        fputc('\n', layers->data);
    }
}

void layer_label(Layers *layers, Vec2 point, const char *text)
{
    if (start_row(layers, point, "1:2:3")) {
        fputc(',', layers->data);
        plot_cell(layers->data, text);
        fputc('\n', layers->data);
    }
}

void layer_break(Layers *layers)
{
    layers->pen_down = false;
}
