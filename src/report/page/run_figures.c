#include "report/page/run_figures.h"

#include <string.h>

#include "report/page/chart.h"
#include "report/page/planner_figures.h"
#include "report/page/scene_figure.h"

#define SIGNALS_CAPTION "Signals and modes against time. Wide clearances are off the scale."

/* A column that the vehicle does not have gives no panel. */
static const struct {
    const char *column;
    Panel panel;
} signals[] = {
    {"speed", {"speed", "m/s", 1, .least_span = 1, .level = NAN}},
    {"steer", {"steering", "deg", 1 / DEGREE, .least_span = 0.2, .level = 0}},
    {"left_speed", {"left track", "m/s", 1, .least_span = 1, .level = NAN}},
    {"right_speed", {"right track", "m/s", 1, .least_span = 1, .level = NAN}},
    {"lat_accel", {"lateral accel.", "m/s²", 1, .least_span = 0.2, .level = 0}},
    {"yaw_rate", {"yaw rate", "deg/s", 1 / DEGREE, .least_span = 1, .level = 0}},
    {"lateral_error", {"tracking error", "m", 1, .least_span = 0.02, .level = 0}},
    {"clearance", {"clearance", "m", 1, .least_span = 1, .ceiling = 10, .level = NAN}},
};

/* The most informative of a planner's files comes first. */
static const struct {
    const char *file;
    bool (*draw)(const DetailSource *detail);
} details[] = {
    {"curves.csv", curves_figure},       {"candidates.csv", costs_figure},
    {"search.csv", search_figure},       {"field.csv", field_figure},
    {"decisions.csv", decisions_figure},
};

static void signals_figure(Page *page, RunGroup group, Arena *arena, Error *error)
{
    ChartLine *traces = ARENA_NEW(arena, ChartLine, COUNT_OF(signals) * group.count);
    Band *bands = ARENA_NEW(arena, Band, group.count);
    if (traces == NULL || bands == NULL) {
        fail_memory(error);
        return;
    }
    Legend legend = {0};
    bool crashed = false;
    for (size_t r = 0; r < group.count; r++) {
        const RunData *run = &group.runs[r];
        const DataTable *table = &run->trajectory;
        const double *times = data_table_numbers(table, "t");
        for (size_t i = 0; i < COUNT_OF(signals); i++) {
            traces[i * group.count + r] =
                (ChartLine){times, data_table_numbers(table, signals[i].column), table->rows,
                            run->colour, run_crashed(run)};
        }
        bands[r] = (Band){group.count > 1 ? run->label : "mode", times,
                          data_table_texts(table, "mode"), table->rows};
        legend_add(&legend, run->label, "%s", line_style(run->colour).text);
        crashed = crashed || run_crashed(run);
    }
    Panel panels[COUNT_OF(signals)];
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        panels[i] = signals[i].panel;
        panels[i].traces = traces + i * group.count;
        panels[i].trace_count = group.count;
    }
    Chart chart = {&legend, panels, COUNT_OF(panels), bands, group.count};
    Plot *plot = chart_plot(page_figure_set(page), "signals", &chart, error);
    if (plot != NULL) {
        page_figure(page, plot,
                    crashed ? SIGNALS_CAPTION " A cross marks the moment of contact."
                            : SIGNALS_CAPTION);
    }
}

static void planner_figures(Page *page, const RunData *run, FigureChoice choice, Error *error)
{
    bool enough = false;
    for (size_t i = 0; i < COUNT_OF(details) && !enough && error->count == 0; i++) {
        Arena scratch = {0};
        DataTable table;
        bool drawn = data_table_load(run->folder, details[i].file, &scratch, &table, error) &&
                     table.rows > 0 &&
                     details[i].draw(&(DetailSource){page, run, &table, &scratch, error});
        enough = drawn && choice == FIGURES_MAIN;
        arena_free(&scratch);
    }
}

static bool is_first_of_its_planner(RunGroup group, const RunData *run)
{
    const RunData *first = group.runs;
    while (strcmp(first->parts[ROLE_PLANNER], run->parts[ROLE_PLANNER]) != 0) {
        first++;
    }
    return first == run;
}

void run_figures(Page *page, RunGroup group, FigureChoice choice, Arena *arena, Error *error)
{
    if (group.count == 0) {
        return;
    }
    scene_figures(page, group, error);
    if (choice == FIGURES_ALL) {
        snapshots_figure(page, group, error);
    }
    signals_figure(page, group, arena, error);
    for (const RunData *run = group.runs; run < group.runs + group.count; run++) {
        if (choice == FIGURES_ALL || is_first_of_its_planner(group, run)) {
            planner_figures(page, run, choice, error);
        }
    }
}
