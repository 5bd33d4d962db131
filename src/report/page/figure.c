#include "report/page/figure.h"

#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/scalar.h"
#include "base/text.h"
#include "io/input.h"
#include "io/known_files.h"
#include "io/manifest.h"
#include "io/output.h"
#include "io/ownership.h"
#include "report/page/gnuplot.h"

struct FigureSet {
    const char *folder;  /* figures/ */
    const char *gnuplot; /* NULL if there is none */
    unsigned extra_formats;
    int plots;
    Arena *arena;
};

/* A plot is held in memory until it is finished, so that one given up leaves no file. */
typedef struct PendingFile {
    const char *name;
    FILE *stream; /* NULL once closed */
    char *text;
    size_t size;
    struct PendingFile *next;
} PendingFile;

struct Plot {
    FigureSet *figures;
    const char *name;
    PendingFile *script;
    PendingFile *files; /* newest first, so the script is written last */
    int data_count;
    bool out_of_memory;
};

/* Okabe and Ito's colours without their yellow, which is faint on white, and then Paul Tol's. */
static const char *const colours[] = {
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#882255",
    "#999933", "#332288", "#44aa99", "#aa4499", "#117733", "#cc6677", "#663333", "#777777",
};

/* Their number is prime to that of the colours, so a pair recurs only after 80 lines. */
static const char *const dashes[] = {"solid", "(9,3)", "(2,2)", "(9,3,2,3)", "(5,4)"};

const char *palette_colour(size_t index)
{
    return colours[index % COUNT_OF(colours)];
}

const char *palette_dashes(size_t index)
{
    return dashes[index % COUNT_OF(dashes)];
}

static bool is_figure(const char *name)
{
    return is_figure_name(name, &(FigureKind){""});
}

/* A kind that is missing here is as safe, but a clash with it is refused only when it is drawn. */
static bool may_be_drawn(const char *name)
{
    static const char *const kinds[] = {"scene",  "map",    "snapshots",     "signals", "field",
                                        "search", "curves", "decisions",     "costs",   "shares",
                                        "trend",  "heat",   "distributions", "panels",  "course",
                                        "limits", NULL};
    FigureKind kind;
    return is_figure_name(name, &kind) && text_index(kinds, kind.text) >= 0;
}

static bool may_be_png(const char *name)
{
    return may_be_drawn(name) && text_ends_with(name, ".png");
}

static bool may_be_pdf(const char *name)
{
    return may_be_drawn(name) && text_ends_with(name, ".pdf");
}

static bool may_be_in_any_report(const char *name)
{
    return may_be_drawn(name) && !may_be_png(name) && !may_be_pdf(name);
}

bool figures_check_folder(const char *folder, unsigned extra_formats, Error *error)
{
    char path[PATH_MAX];
    return path_join(path, folder, "figures", error) &&
           (!path_is_file(path) ||
            fail(error, "%s: is a file, where the figures need a folder; move it away", path)) &&
           folder_check_files(path, is_figure, may_be_in_any_report, error) &&
           (!(extra_formats & IMAGE_PNG) || folder_check_files(path, NULL, may_be_png, error)) &&
           (!(extra_formats & IMAGE_PDF) || folder_check_files(path, NULL, may_be_pdf, error));
}

FigureSet *figure_set_open(const char *folder, unsigned extra_formats, Arena *arena, Error *error)
{
    char path[PATH_MAX];
    if (!path_join(path, folder, "figures", error) || !folder_make(path, error) ||
        !folder_remove_own(path, is_figure, NULL, error)) {
        return NULL;
    }
    FigureSet *figures = ARENA_NEW(arena, FigureSet, 1);
    const char *kept = arena_text(arena, path);
    if (figures == NULL || kept == NULL) {
        fail_memory(error);
        return NULL;
    }
    *figures = (FigureSet){kept, gnuplot_find(arena), extra_formats, 0, arena};
    return figures;
}

bool figure_set_has_gnuplot(const FigureSet *figures)
{
    return figures->gnuplot != NULL;
}

static void release_file(void *object)
{
    PendingFile *pending = object;
    if (pending->stream != NULL) {
        fclose(pending->stream);
    }
    free(pending->text);
    pending->stream = NULL;
    pending->text = NULL;
}

static PendingFile *add_file(Plot *plot, const char *name)
{
    Arena *arena = plot->figures->arena;
    PendingFile *pending = name != NULL ? ARENA_NEW(arena, PendingFile, 1) : NULL;
    if (pending == NULL || arena_adopt(arena, pending, release_file) == NULL ||
        (pending->stream = open_memstream(&pending->text, &pending->size)) == NULL) {
        plot->out_of_memory = true;
        return NULL;
    }
    pending->name = name;
    pending->next = plot->files;
    plot->files = pending;
    return pending;
}

/* The scales give all three the same proportions; the PNG has 288 pixels to the inch. */
static void put_terminals(Plot *plot, int width, int height)
{
    plot_code(plot,
              "# In this folder, `gnuplot %s.gp` draws the SVG, and\n"
              "# `gnuplot -e \"format='pdf'\" %s.gp` a PDF, or likewise a PNG.\n"
              "if (!exists('format')) { format = 'svg' }\n"
              "if (!exists('file')) { file = '%s.' . format }\n"
              "set encoding utf8\n",
              plot->name, plot->name, plot->name);
    plot_code(plot,
              "if (format eq 'svg') {\n"
              "    set terminal svg size %d,%d font 'Arial,12' noenhanced background 'white'\n}\n",
              width, height);
    plot_code(plot,
              "if (format eq 'png') {\n"
              "    set terminal pngcairo size %d,%d font 'Arial,12' noenhanced \\\n"
              "        fontscale 2.25 linewidth 3 pointscale 3 dashlength 3\n}\n",
              3 * width, 3 * height);
    plot_code(plot,
              "if (format eq 'pdf') {\n"
              "    set terminal pdfcairo size %gin,%gin font 'Arial,12' noenhanced \\\n"
              "        fontscale 0.5625 linewidth 1.4 pointscale 0.75 dashlength 1.4\n}\n"
              "set output file\n\n",
              width / 96.0, height / 96.0);
}

static void put_default_style(Plot *plot)
{
    plot_code(plot, "set datafile separator comma\n"
                    "set border 3 lc rgb '#444444' lw 0.8\n"
                    "set tics out nomirror scale 0.6 textcolor rgb '#222222'\n"
                    "set format '%%g'; set minussign\n"
                    "set grid back lt 1 dt solid lc rgb '#e8e8e8' lw 0.6\n"
                    "set key noautotitle Left reverse samplen 2.5\n"
                    "set palette defined (0 '#440154', 1 '#414487', 2 '#2a788e', 3 '#22a884', \\\n"
                    "    4 '#7ad151', 5 '#fde725')\n");
    for (size_t i = 0; i < COUNT_OF(colours); i++) {
        plot_code(plot, "set linetype %zu lc rgb '%s'\n", i + 1, colours[i]);
    }
    plot_code(plot, "set linetype cycle %zu\n\n", COUNT_OF(colours));
}

Plot *plot_begin(FigureSet *figures, const char *kind, int width, int height, Error *error)
{
    Arena *arena = figures->arena;
    Plot *plot = ARENA_NEW(arena, Plot, 1);
    const char *name = arena_printf(arena, "%03d-%s", ++figures->plots, kind);
    if (plot != NULL && name != NULL) {
        *plot = (Plot){.figures = figures, .name = name};
        plot->script = add_file(plot, arena_printf(arena, "%s.gp", name));
    }
    if (plot == NULL || plot->script == NULL) {
        fail_memory(error);
        return NULL;
    }
    put_terminals(plot, width, height);
    put_default_style(plot);
    return plot;
}

void plot_code(Plot *plot, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(plot->script->stream, format, arguments);
    va_end(arguments);
}

void plot_text(Plot *plot, const char *text)
{
    gnuplot_quote(plot->script->stream, text, QUOTE_TEXT);
}

void plot_axis_label(Plot *plot, const char *axis, const char *text)
{
    plot_code(plot, "set %slabel ", axis);
    plot_text(plot, text);
    plot_code(plot, "\n");
}

void plot_tic(Plot *plot, const char *text)
{
    gnuplot_quote(plot->script->stream, text, QUOTE_TIC);
}

void plot_cell(FILE *data, const char *text)
{
    gnuplot_quote(data, text, QUOTE_TEXT);
}

FILE *plot_data(Plot *plot, const char **name)
{
    Arena *arena = plot->figures->arena;
    const char *file = arena_printf(arena, "%s-%d.csv", plot->name, ++plot->data_count);
    *name = file != NULL ? arena_printf(arena, "'%s'", file) : NULL;
    PendingFile *pending = add_file(plot, *name != NULL ? file : NULL);
    if (pending == NULL) {
        /* The caller may write on: plot_finish reports the fault and saves nothing. */
        *name = "''";
        return plot->script->stream;
    }
    return pending->stream;
}

static bool save_files(Plot *plot, Error *error)
{
    bool saved = !plot->out_of_memory || fail_memory(error);
    for (PendingFile *pending = plot->files; pending != NULL; pending = pending->next) {
        saved =
            saved &&
            ((fflush(pending->stream) == 0 && !ferror(pending->stream)) || fail_memory(error)) &&
            output_text(plot->figures->folder, pending->name, pending->text, error);
        release_file(pending);
    }
    return saved;
}

/* gnuplot draws under a temporary name. `path` is set to the finished file's. */
static bool render(const Plot *plot, const char *format, char path[PATH_MAX], Error *error)
{
    const FigureSet *figures = plot->figures;
    char name[96], passing[128], prelude[192], passing_path[PATH_MAX];
    snprintf(name, sizeof name, "%s.%s", plot->name, format);
    snprintf(passing, sizeof passing, "%s.%ld.part", name, (long)getpid());
    snprintf(prelude, sizeof prelude, "format='%s'; file='%s'", format, passing);
    if (!path_join(path, figures->folder, name, error) ||
        !path_join(passing_path, figures->folder, passing, error)) {
        return false;
    }
    bool drawn =
        folder_check_names(figures->folder, (const char *const[]){name, NULL}, error) &&
        gnuplot_run(figures->gnuplot, figures->folder, prelude, plot->script->name, error) &&
        manifest_add(figures->folder, name, passing_path, error) &&
        (rename(passing_path, path) == 0 || fail_errno(error, path, "write"));
    if (!drawn) {
        unlink(passing_path);
    }
    return drawn;
}

bool plot_finish(Plot *plot, Picture *picture, Error *error)
{
    const FigureSet *figures = plot->figures;
    *picture = (Picture){plot->name, NULL};
    plot_code(plot, "\nunset output\n");
    if (!save_files(plot, error)) {
        return false;
    }
    if (!figure_set_has_gnuplot(figures)) {
        return true;
    }
    char path[PATH_MAX];
    return render(plot, "svg", path, error) &&
           (picture->svg = input_read(path, figures->arena, error)) != NULL &&
           (!(figures->extra_formats & IMAGE_PNG) || render(plot, "png", path, error)) &&
           (!(figures->extra_formats & IMAGE_PDF) || render(plot, "pdf", path, error));
}
