#include "report/page/course_figure.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "io/csv_reader.h"
#include "io/csv_writer.h"
#include "report/page/layout.h"

enum {
    MOST_PANELS = 10,
    MOST_POINTS = 1500, /* of each kind; more are thinned */
    PANEL_HEIGHT = 84,
    PANEL_GAP = 28,
    PANEL_LEFT = 70
};

typedef enum {
    POINT_SAMPLE,
    POINT_DESCENT,
    POINT_SIMPLIFYING,
    POINT_FAILURE,
    POINT_KINDS
} CoursePointKind;

static const struct {
    const char *title, *style;
} kinds[POINT_KINDS] = {
    {"sample", "points pt 7 ps 0.35 lc rgb '#999999'"},
    {"CMA-ES", "points pt 7 ps 0.35 lc rgb '#0072b2'"},
    {"simplifying", "points pt 6 ps 0.45 lc rgb '#009e73'"},
    {"breaks a requirement", "points pt 2 ps 0.6 lc rgb '#d55e00'"},
};

typedef struct {
    CsvFile *file;
    int columns[MOST_PANELS];
    Interval ranges[MOST_PANELS];
    size_t count;
    double last_run;
    size_t points[POINT_KINDS];
} CourseData;

static void choose_columns(CourseData *data, const char *const *names)
{
    for (; *names != NULL; names++) {
        data->columns[data->count++] = csv_column(data->file, *names);
    }
    for (int i = 0; i < csv_width(data->file) && data->count < MOST_PANELS; i++) {
        if (strchr(csv_name(data->file, i), '.') != NULL) {
            data->columns[data->count++] = i;
        }
    }
    for (size_t i = 0; i < data->count; i++) {
        data->ranges[i] = (Interval){INFINITY, -INFINITY};
    }
}

/* POINT_KINDS for a row that is no step of the search. */
static CoursePointKind kind_of(const CsvFile *file)
{
    const char *stage = csv_text(file, csv_column(file, "stage"));
    return text_same(stage, "baseline") || text_same(stage, "keep")      ? POINT_KINDS
           : text_same(csv_text(file, csv_column(file, "holds")), "0")   ? POINT_FAILURE
           : text_same(stage, "sample")                                  ? POINT_SAMPLE
           : text_same(stage, "simplify") || text_same(stage, "between") ? POINT_SIMPLIFYING
                                                                         : POINT_DESCENT;
}

static double number_at(CsvFile *file, int column)
{
    double value = NAN;
    return number_parse(csv_text(file, column), &value) ? value : NAN;
}

static void write_points(CourseData *data, FILE *out, Error *error)
{
    CsvFile *file = data->file;
    const size_t stride = 1 + csv_lines_left(file, SIZE_MAX) / MOST_POINTS;
    fputs("run,sort", out);
    for (size_t i = 0; i < data->count; i++) {
        fprintf(out, ",panel_%zu", i + 1);
    }
    fputc('\n', out);
    while (csv_next(file, error)) {
        const CoursePointKind kind = kind_of(file);
        if (kind == POINT_KINDS || data->points[kind]++ % stride != 0) {
            continue;
        }
        Cell cells[2 + MOST_PANELS] = {cell_number(number_at(file, csv_column(file, RUN_COLUMN))),
                                       cell_number(kind)};
        data->last_run = greater(data->last_run, given_or(cells[0].number, 0));
        for (size_t i = 0; i < data->count; i++) {
            const double value = number_at(file, data->columns[i]);
            cells[2 + i] = cell_number(value);
            data->ranges[i] =
                isnan(value) ? data->ranges[i] : interval_with(data->ranges[i], value);
        }
        csv_put_row(out, cells, 2 + data->count);
    }
}

static void draw_panel(Plot *plot, const CourseData *data, size_t panel, const char *name)
{
    const Interval range = data->ranges[panel];
    const double span = greater(range.high - range.low, 1e-3 * greater(fabs(range.high), 1));
    plot_code(plot, "set yrange [%.10g:%.10g]; set ytics %.10g\nset label 1 ",
              interval_middle(range) - 0.56 * span, interval_middle(range) + 0.56 * span,
              round_step(span / 3.5));
    plot_text(plot, csv_name(data->file, data->columns[panel]));
    plot_code(plot, " at graph 0,1 left offset 0,0.6\nplot NaN");
    for (CoursePointKind kind = 0; kind < POINT_KINDS; kind++) {
        if (data->points[kind] > 0) {
            plot_code(plot, ", \\\n    %s skip 1 using 1:($2 == %d ? $%zu : NaN) with %s", name,
                      (int)kind, panel + 3, kinds[kind].style);
        }
    }
}

static void draw(Plot *plot, const CourseData *data, const char *name, int height)
{
    Legend legend = {0};
    size_t last = 0;
    for (CoursePointKind kind = 0; kind < POINT_KINDS; kind++) {
        if (data->points[kind] > 0) {
            legend_add(&legend, kinds[kind].title, "%s", kinds[kind].style);
        }
    }
    for (size_t i = 0; i < data->count; i++) {
        last = data->ranges[i].low <= data->ranges[i].high ? i : last;
    }
    plot_code(plot, "set multiplot\nset format x ''\nset xrange [%.10g:%.10g]\n",
              -0.01 * data->last_run - 0.5, 1.01 * data->last_run + 0.5);
    double top = legend_height(&legend) + PANEL_GAP - 8;
    for (size_t i = 0; i < data->count; i++) {
        if (data->ranges[i].low > data->ranges[i].high) {
            continue;
        }
        place_plot(plot, height, (Interval){PANEL_LEFT, FIGURE_WIDTH - 20},
                   (Interval){top, top + PANEL_HEIGHT});
        if (i == last) {
            label_x_axis(plot, height, "run");
        }
        draw_panel(plot, data, i, name);
        if (i == last) {
            legend_draw(&legend, plot, height, 0);
        }
        plot_code(plot, "\n");
        top += PANEL_HEIGHT + PANEL_GAP;
    }
    plot_code(plot, "unset multiplot\n");
}

/* The figure's height depends on which columns have a number, so the points are gathered first. */
void course_figure(Page *page, const char *path, const char *const *columns, const char *caption,
                   Error *error)
{
    Arena arena = {0};
    CourseData data = {.file =
                           csv_open(path, (const char *const[]){RUN_COLUMN, NULL}, &arena, error)};
    char *points = NULL;
    size_t size = 0;
    FILE *memory = data.file != NULL ? open_memstream(&points, &size) : NULL;
    int panels = 0;
    if (memory != NULL) {
        choose_columns(&data, columns);
        write_points(&data, memory, error);
        bool is_whole = fclose(memory) == 0 || fail_memory(error);
        for (size_t i = 0; is_whole && i < data.count; i++) {
            panels += data.ranges[i].low <= data.ranges[i].high;
        }
    } else if (data.file != NULL) {
        fail_memory(error);
    }
    if (panels > 0) {
        const int height = 2 * 18 + panels * (PANEL_HEIGHT + PANEL_GAP) + AXIS_HEIGHT;
        Plot *plot = plot_begin(page_figure_set(page), "course", FIGURE_WIDTH, height, error);
        const char *name = NULL;
        FILE *out = plot != NULL ? plot_data(plot, &name) : NULL;
        if (out != NULL) {
            fputs(points, out);
            draw(plot, &data, name, height);
        }
        page_figure(page, plot, caption);
    }
    free(points);
    arena_free(&arena);
}
