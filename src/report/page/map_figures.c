/* The planners' figures that are drawn over the scene: a field, a grid search, a family of curves.
 */
#include <gsl/gsl_sort.h>
#include <string.h>

#include "io/folder.h"
#include "report/page/marks.h"
#include "report/page/planner_figures.h"
#include "report/page/raster.h"

enum {
    LINE_POINTS = 400
};

/* The rows of the first instant, placed in the view, which is widened to hold them. */
static RasterSample *place_rows(const DetailSource *detail, SceneView *view, const char *column,
                                size_t *count)
{
    *count = data_table_group_end(detail->table, "t", 0);
    RasterSample *samples = ARENA_NEW(detail->arena, RasterSample, *count);
    if (samples == NULL) {
        fail_memory(detail->error);
        return NULL;
    }
    for (size_t i = 0; i < *count; i++) {
        samples[i] = (RasterSample){view_place(view, data_table_position(detail->table, i), NAN),
                                    data_table_at(detail->table, column, i)};
        /* What lies beside a road is left out. */
        Interval across = view->y;
        view_include(view, samples[i].place, 0);
        view->y = view->frame != NULL && view->run->mission.road != NULL ? across : view->y;
    }
    return samples;
}

static double first_time(const DetailSource *detail)
{
    return given_or(data_table_at(detail->table, "t", 0), 0);
}

/* A grid is written line by line; a line ends where the points turn back. */
static size_t grid_line_length(const DataTable *table, size_t count)
{
    Vec2 step = vec_sub(data_table_position(table, 1), data_table_position(table, 0));
    size_t length = 2;
    while (length < count && vec_dot(step, vec_sub(data_table_position(table, length),
                                                   data_table_position(table, length - 1))) > 0) {
        length++;
    }
    return length;
}

typedef struct {
    Interval range;
    bool is_log;
} ColourScale;

/* A potential rises steeply at an obstacle, and a linear scale would show nothing else. */
static bool choose_scale(const RasterSample *samples, size_t count, Arena *arena,
                         ColourScale *scale)
{
    double *sorted = ARENA_NEW(arena, double, count);
    size_t used = 0;
    for (size_t i = 0; sorted != NULL && i < count; i++) {
        sorted[used] = samples[i].value;
        used += isfinite(samples[i].value) != 0;
    }
    if (used == 0) {
        return false;
    }
    gsl_sort(sorted, 1, used);
    double low = sorted[0], median = sorted[used / 2], high = sorted[used - 1 - used / 200];
    scale->is_log = low >= 0 && median > 0 && high > 20 * median;
    low = scale->is_log ? greater(low, 1e-4 * high) : low;
    scale->range = (Interval){low, high > low ? high : low + 1 + fabs(low)};
    return true;
}

static void put_colour_scale(Plot *plot, ColourScale scale)
{
    plot_code(plot, "set cbrange [%.9g:%.9g]\n", scale.range.low, scale.range.high);
    if (scale.is_log) {
        plot_code(plot, "set logscale cb; unset mcbtics\n");
    } else {
        plot_code(plot, "set cbtics %g\n", round_step((scale.range.high - scale.range.low) / 5));
    }
}

static void paint_grid(Raster *raster, const RasterSample *samples, size_t count, size_t line,
                       ColourScale scale)
{
    for (size_t i = 0; i + line + 1 < count; i++) {
        if ((i + 1) % line != 0) {
            raster_triangle(raster, samples[i], samples[i + 1], samples[i + line]);
            raster_triangle(raster, samples[i + line + 1], samples[i + 1], samples[i + line]);
        }
    }
    for (size_t i = 0; scale.is_log && i < raster->width * raster->height; i++) {
        raster->values[i] = greater(scale.range.low, raster->values[i]);
    }
}

bool field_figure(const DetailSource *detail)
{
    const RunData *run = detail->run;
    SceneView view = view_of_scene(run);
    size_t count = 0;
    RasterSample *samples = place_rows(detail, &view, "potential", &count);
    ColourScale scale;
    if (samples == NULL || count < 4 || !choose_scale(samples, count, detail->arena, &scale)) {
        return false;
    }
    bool is_risk = folder_has(run->folder, "candidates.csv");
    Legend legend = {0};
    legend_add(&legend, "driven path", "%s", line_style(run->colour).text);
    legend_add(&legend, "obstacles", "lines lw 8 lc rgb '#606060'");
    ViewSetup setup = {"field", &legend, .colour_label = is_risk ? "risk (–)" : "potential (–)"};
    Plot *plot = view_open(&view, page_figure_set(detail->page), &setup, detail->error);
    Raster raster;
    if (plot == NULL ||
        !(raster_cover(&raster, &view, detail->arena) || fail_memory(detail->error))) {
        return false;
    }
    paint_grid(&raster, samples, count, grid_line_length(detail->table, count), scale);

    put_colour_scale(plot, scale);
    plot_code(plot, "set palette maxcolors 24 defined (0 '#ffffe5', 1 '#fee391', 2 '#fb9a29', "
                    "3 '#cc4c02', 4 '#662506')\n");
    layers_begin(&view.layers);
    raster_draw(&raster, &view);
    view_markings(&view, "#707070");
    view_obstacles(&view, first_time(detail),
                   "filledcurves closed fc rgb '#606060' fs solid border lc rgb 'white' lw 0.8");
    layer(&view.layers, "edge of the driven path", "lines lc rgb 'white' lw 3.6");
    view_line(&view, &run->trajectory, 0, run->trajectory.rows, LINE_POINTS);
    layer(&view.layers, "driven path", "%s", line_style(run->colour).text);
    view_line(&view, &run->trajectory, 0, run->trajectory.rows, LINE_POINTS);
    view_close(&view, &legend);
    return detail_show(detail, plot, "the %s field and the obstacles at %g s%s.",
                       is_risk ? "risk" : "potential", first_time(detail),
                       scale.is_log ? ", on a logarithmic scale" : "");
}

static bool is_cell(const char *kind)
{
    return strcmp(kind, "blocked") == 0 || strcmp(kind, "expanded") == 0;
}

/* The least step along each axis from one listed cell to the next. */
static Vec2 cell_size(const RasterSample *samples, const char *const *kinds, size_t count)
{
    Vec2 size = {INFINITY, INFINITY};
    for (size_t i = 1; i < count && is_cell(kinds[i]); i++) {
        Vec2 step = vec_sub(samples[i].place, samples[i - 1].place);
        size.x = fabs(step.x) > 0.02 ? lesser(size.x, fabs(step.x)) : size.x;
        size.y = fabs(step.y) > 0.02 ? lesser(size.y, fabs(step.y)) : size.y;
    }
    return (Vec2){isinf(size.x) ? 1 : 1.01 * size.x, isinf(size.y) ? 0.5 : 1.01 * size.y};
}

static void put_rows_of_kind(SceneView *view, const RasterSample *samples, const char *const *kinds,
                             size_t count, const char *kind)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(kinds[i], kind) == 0) {
            layer_point(&view->layers, samples[i].place);
        }
    }
}

static bool has_kind(const char *const *kinds, size_t count, const char *kind)
{
    size_t row = 0;
    while (row < count && strcmp(kinds[row], kind) != 0) {
        row++;
    }
    return row < count;
}

bool search_figure(const DetailSource *detail)
{
    static const char path_style[] = "linespoints pt 7 ps 0.35 lw 0.7 lc rgb '#222222'";
    const char *const *kinds = data_table_texts(detail->table, "kind");
    SceneView view = view_of_frame(detail->run);
    size_t count = 0, expanded = 0;
    RasterSample *samples = kinds != NULL ? place_rows(detail, &view, "t", &count) : NULL;
    if (samples == NULL) {
        return false;
    }
    LineStyle smoothed = line_style(detail->run->colour);
    Legend legend = {0};
    legend_add(&legend, "obstacles", "lines lw 8 lc rgb '#606060'");
    legend_add(&legend, "blocked", "lines lw 8 lc rgb '#c8c8c8'");
    if (has_kind(kinds, count, "expanded")) {
        legend_add(&legend, "expanded", "lines lw 8 lc rgb '#f5e6a8'");
    }
    if (has_kind(kinds, count, "path")) {
        legend_add(&legend, "grid path", "%s", path_style);
    }
    if (has_kind(kinds, count, "smoothed")) {
        legend_add(&legend, "smoothed", "%s", smoothed.text);
    }
    ViewSetup setup = {.kind = "search", .legend = &legend};
    Plot *plot = view_open(&view, page_figure_set(detail->page), &setup, detail->error);
    Raster raster;
    if (plot == NULL ||
        !(raster_cover(&raster, &view, detail->arena) || fail_memory(detail->error))) {
        return false;
    }
    Vec2 size = cell_size(samples, kinds, count);
    for (size_t i = 0; i < count && is_cell(kinds[i]); i++) {
        bool is_expanded = strcmp(kinds[i], "expanded") == 0;
        expanded += is_expanded;
        raster_box(&raster, samples[i].place, size, is_expanded);
    }

    plot_code(plot, "set cbrange [0:1]; set palette defined (0 '#c8c8c8', 1 '#f5e6a8')\n");
    layers_begin(&view.layers);
    raster_draw(&raster, &view);
    view_markings(&view, "#909090");
    view_obstacles(&view, first_time(detail), OBSTACLE_STYLE);
    layer(&view.layers, "grid path", "%s", path_style);
    put_rows_of_kind(&view, samples, kinds, count, "path");
    layer(&view.layers, "smoothed path", "%s", smoothed.text);
    put_rows_of_kind(&view, samples, kinds, count, "smoothed");
    view_close(&view, &legend);
    if (expanded == 0) {
        return detail_show(detail, plot, "the grid at %g s.", first_time(detail));
    }
    return detail_show(detail, plot, "the grid search at %g s, with %zu expanded cells shown.",
                       first_time(detail), expanded);
}

/* The total cost of the curve that starts at `row`; NAN if it was rejected. */
static double curve_cost(const DataTable *curves, size_t row, const DataTable *candidates)
{
    size_t first = data_table_row_at(candidates, data_table_at(curves, "t", row));
    double index = data_table_at(curves, "candidate", row);
    return index >= 0 && index < (double)candidates->rows
               ? data_table_at(candidates, "total_cost", first + (size_t)index)
               : NAN;
}

/* The rejected curves go underneath, and the chosen one on top. */
static void draw_family(SceneView *view, const DataTable *curves, size_t count,
                        const DataTable *candidates)
{
    for (int level = 0; level < 3; level++) {
        for (size_t from = 0, to; from < count; from = to) {
            to = data_table_group_end(curves, "candidate", from);
            double cost = curve_cost(curves, from, candidates);
            if (level != (data_table_at(curves, "chosen", from) == 1 ? 2
                          : isfinite(cost)                           ? 1
                                                                     : 0)) {
                continue;
            }
            if (level == 1) {
                layer(&view->layers, "candidate", "lines lw 1.1 lc palette cb %g", cost);
            } else {
                layer(&view->layers, level == 0 ? "rejected" : "chosen", "lines %s",
                      level == 0 ? "lw 0.7 lc rgb '#b8b8b8'" : "lw 2.6 lc rgb 'black'");
            }
            view_line(view, curves, from, to, LINE_POINTS);
        }
    }
}

bool curves_figure(const DetailSource *detail)
{
    SceneView view = view_of_scene(detail->run);
    size_t count = 0;
    DataTable candidates;
    RasterSample *samples = place_rows(detail, &view, "t", &count);
    if (samples == NULL || !data_table_load(detail->run->folder, "candidates.csv", detail->arena,
                                            &candidates, detail->error)) {
        return false;
    }
    view.x = (Interval){view.x.low - 4, view.x.high + 8};
    Interval costs = {INFINITY, -INFINITY};
    for (size_t row = 0; row < count; row++) {
        double cost = curve_cost(detail->table, row, &candidates);
        costs = isfinite(cost) ? interval_with(costs, cost) : costs;
    }
    costs = costs.low <= costs.high ? (Interval){costs.low - 0.005, costs.high + 0.005}
                                    : (Interval){0, 1};
    Legend legend = {0};
    legend_add(&legend, "chosen", "lines lw 2.6 lc rgb 'black'");
    legend_add(&legend, "feasible", "lines lw 1.1 lc palette frac 0.5");
    legend_add(&legend, "rejected", "lines lw 0.7 lc rgb '#b8b8b8'");
    legend_add(&legend, "obstacles", "lines lw 8 lc rgb '#606060'");
    ViewSetup setup = {"curves", &legend, .colour_label = "total cost (–)"};
    Plot *plot = view_open(&view, page_figure_set(detail->page), &setup, detail->error);
    if (plot == NULL) {
        return false;
    }
    put_colour_scale(plot, (ColourScale){costs, false});
    layers_begin(&view.layers);
    view_markings(&view, "#909090");
    view_obstacles(&view, first_time(detail), OBSTACLE_STYLE);
    draw_family(&view, detail->table, count, &candidates);
    view_close(&view, &legend);
    return detail_show(detail, plot, "curves of the Bézier family at %g s, coloured by cost.",
                       first_time(detail));
}
