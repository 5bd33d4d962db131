#include "report/page/planner_figures.h"

#include <stdarg.h>

#include "planners/qian/decision.h"
#include "report/page/chart.h"
#include "report/page/view.h"

enum {
    COSTS_HEIGHT = 290,
    COSTS_POINTS = 200,
    MAX_LANES = 6,
    /* Lines that are no planner's take their colours from the far end of the palette. */
    LEADER_COLOUR = 15,
    RADIUS_COLOUR = 14,
    FIRST_LANE_COLOUR = 7,
};

bool detail_show(const DetailSource *detail, Plot *plot, const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *caption = arena_printf(detail->arena, "%s: %s", detail->run->label, text);
    page_figure(detail->page, plot, caption != NULL ? caption : text);
    return true;
}

static const struct {
    const char *column, *title, *style;
    bool only_chosen;
} cost_series[] = {
    {"comfort_cost", "comfort", "points pt 8 ps 0.8 lc rgb '#999933'", false},
    {"efficiency_cost", "efficiency", "points pt 4 ps 0.7 lc rgb '#882255'", false},
    {"total_cost", "total", "points pt 7 ps 0.6 lc rgb '#332288'", false},
    {"total_cost", "chosen", "points pt 6 ps 1.6 lw 1.4 lc rgb 'black'", true},
};

/* Of the first decision that chose a curve. */
bool costs_figure(const DetailSource *detail)
{
    const DataTable *table = detail->table;
    size_t chosen = 0;
    while (chosen < table->rows && data_table_at(table, "chosen", chosen) != 1) {
        chosen++;
    }
    double time = data_table_at(table, "t", chosen);
    size_t from = data_table_row_at(table, time), to = data_table_group_end(table, "t", from),
           feasible = 0;
    Interval lengths = {INFINITY, -INFINITY};
    for (size_t row = from; row < to; row++) {
        if (isfinite(data_table_at(table, "total_cost", row) +
                     data_table_at(table, "length", row))) {
            lengths = interval_with(lengths, data_table_at(table, "length", row));
            feasible++;
        }
    }
    Plot *plot = feasible == 0 ? NULL
                               : plot_begin(page_figure_set(detail->page), "costs", FIGURE_WIDTH,
                                            COSTS_HEIGHT, detail->error);
    if (plot == NULL) {
        return false;
    }
    Legend legend = {0};
    Layers layers = layers_open(plot);
    place_plot(plot, COSTS_HEIGHT, (Interval){64, FIGURE_WIDTH - 18},
               (Interval){32, COSTS_HEIGHT - AXIS_HEIGHT});
    plot_code(plot,
              "set xrange [%g:%g]; set yrange [0:1.05<*]\n"
              "set ylabel 'cost (–)'\n",
              lengths.low - 1, lengths.high + 1);
    label_x_axis(plot, COSTS_HEIGHT, "length of the curve (m)");
    layers_begin(&layers);
    for (size_t i = 0; i < COUNT_OF(cost_series); i++) {
        legend_add(&legend, cost_series[i].title, "%s", cost_series[i].style);
        layer(&layers, cost_series[i].title, "%s", cost_series[i].style);
        for (size_t row = from, seen = 0; row < to; row++) {
            Vec2 point = {data_table_at(table, "length", row),
                          data_table_at(table, cost_series[i].column, row)};
            if (isfinite(point.y) &&
                (row == chosen ||
                 (!cost_series[i].only_chosen && seen++ % (1 + feasible / COSTS_POINTS) == 0))) {
                layer_point(&layers, point);
            }
        }
    }
    legend_draw(&legend, plot, COSTS_HEIGHT, 0);
    return detail_show(detail, plot, "the costs of the %zu feasible curves among %zu at %g s.",
                       feasible, to - from, time);
}

/* `column`, less `needed` unless that is NULL, at each step at which `lane` was checked. */
static ChartLine lane_trace(const DetailSource *detail, double lane, const char *column,
                            const char *needed)
{
    const DataTable *table = detail->table;
    double *times = ARENA_NEW(detail->arena, double, table->rows);
    double *values = ARENA_NEW(detail->arena, double, table->rows);
    ChartLine trace = {.times = times, .values = values};
    if (times == NULL || values == NULL) {
        fail_memory(detail->error);
        return trace;
    }
    for (size_t from = 0, to; from < table->rows; from = to, trace.count++) {
        to = data_table_group_end(table, "t", from);
        times[trace.count] = data_table_at(table, "t", from);
        values[trace.count] = NAN;
        for (size_t row = from; row < to; row++) {
            if (data_table_at(table, "checked_lane", row) == lane) {
                values[trace.count] = data_table_at(table, column, row) -
                                      (needed != NULL ? data_table_at(table, needed, row) : 0);
            }
        }
    }
    return trace;
}

/* The lowest checked lane above `lane`; INFINITY if there is none. */
static double next_lane(const DataTable *table, double lane)
{
    double next = INFINITY;
    for (size_t row = 0; row < table->rows; row++) {
        double checked = data_table_at(table, "checked_lane", row);
        next = checked > lane ? lesser(next, checked) : next;
    }
    return next;
}

bool decisions_figure(const DetailSource *detail)
{
    const DataTable *table = detail->table;
    const double *times = data_table_numbers(table, "t");
    const ChartLine leader[] = {
        {times, data_table_numbers(table, "leader_gap"), table->rows, LEADER_COLOUR, false},
        {times, data_table_numbers(table, "field_radius"), table->rows, RADIUS_COLOUR, false},
    };
    Legend legend = {0};
    legend_add(&legend, "gap to leader", "%s", line_style(LEADER_COLOUR).text);
    legend_add(&legend, "field radius", "%s", line_style(RADIUS_COLOUR).text);

    ChartLine index[MAX_LANES], front[MAX_LANES], rear[MAX_LANES];
    char titles[MAX_LANES][32];
    size_t lanes = 0;
    for (double lane = -1; lanes < MAX_LANES && isfinite(lane = next_lane(table, lane)); lanes++) {
        size_t colour = FIRST_LANE_COLOUR + lanes;
        index[lanes] = lane_trace(detail, lane, "index", NULL);
        front[lanes] = lane_trace(detail, lane, "front_gap", "front_needed");
        rear[lanes] = lane_trace(detail, lane, "rear_gap", "rear_needed");
        index[lanes].colour = front[lanes].colour = rear[lanes].colour = colour;
        snprintf(titles[lanes], sizeof titles[lanes], "lane %g", lane);
        legend_add(&legend, titles[lanes], "%s", line_style(colour).text);
    }
    const cJSON *stored = json_member(detail->run->planner_settings, "fuzzy_threshold");
    double threshold = cJSON_IsNumber(stored) ? stored->valuedouble : QIAN_DEFAULT_THRESHOLD;
    const Panel panels[] = {
        {"leader", "m", 1, 10, 150, NAN, leader, COUNT_OF(leader)},
        {"fuzzy index", "–", 1, 1, 0, threshold, index, lanes},
        {"spare ahead", "m", 1, 10, 0, 0, front, lanes},
        {"spare behind", "m", 1, 10, 0, 0, rear, lanes},
    };
    Band band = {"mode", times, data_table_texts(table, "mode"), table->rows};
    Chart chart = {&legend, panels, COUNT_OF(panels), &band, 1};
    Plot *plot = chart_plot(page_figure_set(detail->page), "decisions", &chart, detail->error);
    return plot != NULL &&
           detail_show(detail, plot,
                       "the lane-change decision. A lane opens for passing when its fuzzy index is "
                       "above %g and both gaps have room to spare beyond their safety distances.",
                       threshold);
}
