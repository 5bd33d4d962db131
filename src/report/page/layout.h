/* What the figures of runs share: their sizes, their legend, and data files made of blocks. Lengths
 * are in CSS pixels. */
#pragma once

#include "geometry/vec2.h"
#include "report/page/figure.h"

enum {
    FIGURE_WIDTH = 760,
    AXIS_HEIGHT = 44, /* of the tics and the label under a plot */
    LETTER_WIDTH = 7, /* enough for the average letter */
};

/* The least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is at least `step`. */
double round_step(double step);

typedef struct {
    char text[256];
} ShortText;

/* At most `letters` characters, up to 60. A longer text loses its middle, since names that belong
 * together tend to differ at one end. */
ShortText shortened(const char *text, size_t letters);

/* Puts the next plot at `x` from the left of the figure and `y` from its top. */
void place_plot(Plot *plot, int figure_height, Interval x, Interval y);

/* Numbers and names the x axis of the next plot. gnuplot's own label lies lower in SVG than in the
 * other formats, and would not keep within AXIS_HEIGHT. */
void label_x_axis(Plot *plot, int figure_height, const char *label);

typedef struct {
    const char *title;
    char style[96]; /* as after `with` */
} LegendEntry;

/* The legend above a figure. Start it as {0}; entries beyond its room are left out. */
typedef struct {
    LegendEntry entries[48];
    size_t count;
} Legend;

void legend_add(Legend *legend, const char *title, const char *style, ...) PRINTF_LIKE(3);
int legend_height(const Legend *legend);

/* Adds the entries to a plot command, `top` below the top of the figure. */
void legend_draw(const Legend *legend, Plot *plot, int figure_height, double top);

/* How the line of a palette entry is drawn, as after `with`. */
typedef struct {
    char text[64];
} LineStyle;

LineStyle line_style(size_t colour);

/* One data file, with a block for each thing that is drawn. */
typedef struct {
    Plot *plot;
    FILE *data;
    const char *name;
    int count;
    char about[96], style[192]; /* of the current block */
    bool is_empty, pen_down;
} Layers;

Layers layers_open(Plot *plot);

/* Starts a plot command, whose ranges must have been set. A newline ends it. */
void layers_begin(Layers *layers);

/* Adds to that command a block of x,y rows, which the caller then writes. A block may stay empty.
 * `about` heads it in the file and `style` is as after `with`; neither may hold a user's text. */
void layer(Layers *layers, const char *about, const char *style, ...) PRINTF_LIKE(3);

/* The same for small texts, each centred on its place. */
void label_layer(Layers *layers, const char *about, const char *colour);

void layer_point(Layers *layers, Vec2 point);
void layer_label(Layers *layers, Vec2 point, const char *text);

/* Ends the current line; the next point starts another. */
void layer_break(Layers *layers);
