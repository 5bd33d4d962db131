/* Series of points in panels, one above the other, each with its own axes. Every label may be
 * anyone's text. */
#pragma once

#include "report/page/layout.h"
#include "studies/claims/counterparts.h"

enum {
    MAX_DRAWN_SERIES = 32,
    MAX_AXIS_WORDS = 12
};

typedef struct {
    const char *title; /* "" for none in the legend */
    SeriesStyle style;
    size_t colour, dashes; /* of the palette */
    const Vec2 *points;    /* one that is not finite leaves a gap */
    size_t count;
} DrawnSeries;

typedef struct {
    const char *title, *x_label;
    bool to_scale;
    const char *words[MAX_AXIS_WORDS]; /* that y = 0, 1, ... stand for; its lines are then steps */
    size_t word_count;
    DrawnSeries series[MAX_DRAWN_SERIES];
    size_t series_count;
} DrawnPanel;

/* Neighbours with the same x label share that axis. Each panel needs a finite point. NULL on
 * failure. */
Plot *panel_chart_plot(FigureSet *figures, const DrawnPanel *panels, size_t count, Error *error);
