/* Signals against time, in panels one above the other, over bands that show a state by name, such
 * as the planner's mode. */
#pragma once

#include "report/page/layout.h"

/* Samples in order of time. A value of NAN leaves a gap. */
typedef struct {
    const double *times, *values; /* either may be NULL */
    size_t count;
    size_t colour;
    bool ends_badly; /* its end is marked */
} ChartLine;

typedef struct {
    const char *name, *unit; /* the program's own words */
    double scale;            /* from the values' unit to `unit` */
    double least_span;       /* so that rounding noise does not fill the panel */
    double ceiling;          /* if above 0, the axis starts at 0 and shows little beyond this */
    double level;            /* of a reference line; NAN for none */
    const ChartLine *traces;
    size_t trace_count;
} Panel;

typedef struct {
    const char *label;
    const double *times;
    const char *const *words; /* may be NULL */
    size_t count;
} Band;

typedef struct {
    const Legend *legend;
    const Panel *panels; /* those without a value are left out */
    size_t panel_count;
    const Band *bands;
    size_t band_count;
} Chart;

/* NULL on failure, or if there is nothing to draw. */
Plot *chart_plot(FigureSet *figures, const char *kind, const Chart *chart, Error *error);
