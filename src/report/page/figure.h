/* Figures through gnuplot. Each is a script and its data files in the report's figures/ folder, so
 * that users can restyle it, and is rendered as SVG and on request as PNG or PDF. */
#pragma once

#include <stdio.h>

#include "base/arena.h"
#include "base/error.h"

typedef enum {
    IMAGE_PNG = 1,
    IMAGE_PDF = 2,
} ImageFormats;

/* The figures of one report. */
typedef struct FigureSet FigureSet;

/* Refuses figures that were edited, and others' files under the names that figures have. */
bool figures_check_folder(const char *folder, unsigned extra_formats, Error *error);

/* `folder` is the report's; the figures of an earlier report are removed from it. The set is
 * released with the arena. NULL on failure. */
FigureSet *figure_set_open(const char *folder, unsigned extra_formats, Arena *arena, Error *error);

/* Without gnuplot, scripts and data are still written. */
bool figure_set_has_gnuplot(const FigureSet *figures);

typedef struct Plot Plot;

/* `kind` is the program's own word, as "scene", and is listed in figure.c; the file names add a
 * serial number. The size is in CSS pixels. The script starts with the default style, in which data
 * files are CSV and line type i + 1 has colour i of the palette. NULL on failure. */
Plot *plot_begin(FigureSet *figures, const char *kind, int width, int height, Error *error);

/* gnuplot code. No text of a user's may be passed here. */
void plot_code(Plot *plot, const char *format, ...) PRINTF_LIKE(2);

/* Anyone's text, as a gnuplot string that stays text: one line, cut short if it is very long. Not
 * for the label of a tic. */
void plot_text(Plot *plot, const char *text);

/* Sets the label of an axis, as "x" or "cb", to such a text. */
void plot_axis_label(Plot *plot, const char *axis, const char *text);

/* The same as plot_text in `set xtics (LABEL 1, ...)`, where gnuplot reads a label as a format. */
void plot_tic(Plot *plot, const char *text);

/* The same as a cell of a data file, for `with labels` or `xticlabels()`. */
void plot_cell(FILE *data, const char *text);

/* Opens a further CSV data file of the plot, which closes it; `name` is set to how the script
 * refers to it, with its quotes. */
FILE *plot_data(Plot *plot, const char **name);

typedef struct {
    const char *name; /* of its files, without the extension */
    const char *svg;  /* NULL without gnuplot */
} Picture;

/* Writes the files and renders them. What `picture` points to lives in the set's arena. */
bool plot_finish(Plot *plot, Picture *picture, Error *error);

/* "#rrggbb", from a palette that is safe for colour-blind readers. */
const char *palette_colour(size_t index);

/* A gnuplot dash type to go with that colour, as in `dt %s`, so that lines differ in grey too. */
const char *palette_dashes(size_t index);
