#include "report/page/sweep_figures.h"

#include <string.h>

#include "base/text.h"
#include "io/csv_writer.h"
#include "numeric/statistics.h"
#include "report/page/layout.h"
#include "report/page/sweep_subset.h"
#include "report/wording.h"

enum {
    LABEL_ACROSS = 54, /* letters that fit along a panel's axes */
    LABEL_UP = 36,
    CURVE_POINTS = 200,
    MAX_HEAT_STACKS = 6,
    MAX_BANDS = 3,    /* more would hide each other */
    LONGEST_TIC = 23, /* bytes */
    TIC_LETTERS = 36  /* that fit side by side under a panel */
};

/* A panel shows a metric by its place in shown_metrics, or the success rate. */
enum {
    PANEL_SUCCESS = SHOWN_METRICS
};

static void label_axis(Plot *plot, const char *axis, const char *name, Unit unit)
{
    char text[256] = "";
    text_append(text, sizeof text, unit != UNIT_NONE ? "%s (%s)" : "%s%s", name,
                unit_typeset(unit));
    plot_axis_label(plot, axis, text);
}

static void label_panel(Plot *plot, const char *axis, size_t panel)
{
    label_axis(plot, axis,
               panel < SHOWN_METRICS ? metric_words_with_unit(shown_metrics[panel]).text
                                     : "success (%)",
               UNIT_NONE);
}

static void stack_style(Page *page, Plot *plot, const SweepData *data, size_t stack)
{
    size_t colour = page_colour(page, data->stacks[stack].label);
    plot_code(plot, " lw 2 dt %s lc rgb '%s' notitle%s", palette_dashes(colour),
              palette_colour(colour), stack + 1 < data->stack_count ? ", \\\n" : "");
}

static bool has_values(const SweepData *data, size_t panel)
{
    for (size_t i = 0; panel < SHOWN_METRICS && i < data->count; i++) {
        if (!isnan(data->rows[i].metrics[panel])) {
            return true;
        }
    }
    return panel == PANEL_SUCCESS;
}

/* The panels of `wanted` that have anything to show; returns how many. */
static size_t useful_panels(const SweepData *data, const size_t *wanted, size_t count,
                            size_t *panels)
{
    size_t useful = 0;
    for (size_t i = 0; i < count; i++) {
        panels[useful] = wanted[i];
        useful += has_values(data, wanted[i]);
    }
    return useful;
}

/* The further height in px that a key's names need if they are slanted, or 0 if they fit level. */
static int slant_room(const DataKey *key)
{
    size_t longest = 0;
    for (size_t i = 0; i < key->count && key->names[i] != NULL; i++) {
        longest = (size_t)clamp((double)strlen(key->names[i]), (double)longest, LONGEST_TIC);
    }
    return longest * key->count > TIC_LETTERS ? 4 * (int)longest : 0;
}

typedef struct {
    Plot *plot; /* NULL on failure */
    Legend legend;
    int height;
    size_t count;
} PanelGrid;

/* Two panels a row, under one legend, with `room` more px under each. */
static PanelGrid begin_panels(Page *page, const SweepData *data, const char *kind, size_t count,
                              int room, Error *error)
{
    PanelGrid grid = {.count = count};
    for (size_t stack = 0; stack < data->stack_count; stack++) {
        const char *label = data->stacks[stack].label;
        legend_add(&grid.legend, label, "%s", line_style(page_colour(page, label)).text);
    }
    int top = legend_height(&grid.legend) + 6;
    grid.height = top + (265 + room) * (int)((count + 1) / 2);
    grid.plot = plot_begin(page_figure_set(page), kind, 860, grid.height, error);
    if (grid.plot != NULL) {
        plot_code(grid.plot,
                  "set multiplot layout %zu, 2 margins 0.08, 0.98, %.3f, %.3f spacing 0.1, %.3f\n",
                  (count + 1) / 2, (64.0 + room) / grid.height, 1 - (double)top / grid.height,
                  (72.0 + room) / grid.height);
    }
    return grid;
}

/* Ends the plot command of a panel. */
static void end_panel(const PanelGrid *grid, size_t panel)
{
    if (panel == 0) {
        legend_draw(&grid->legend, grid->plot, grid->height, 0);
    }
    plot_code(grid->plot, panel + 1 < grid->count ? "\n" : "\nunset multiplot\n");
}

static void put_curve(const SweepData *data, size_t stack, size_t panel, FILE *file)
{
    size_t count = subset_values(data, &(Subset){.stack = stack}, panel);
    size_t points = count < CURVE_POINTS ? count : CURVE_POINTS;
    for (size_t i = 0; count > 0 && i <= points; i++) {
        size_t below = i * count / points;
        const Cell cells[] = {cell_number((double)stack),
                              cell_number(data->scratch[below > 0 ? below - 1 : 0]),
                              cell_number(100 * (double)below / (double)count)};
        csv_put_row(file, cells, COUNT_OF(cells));
    }
}

void distribution_figure(Page *page, const SweepData *data, Error *error)
{
    size_t panels[SHOWN_METRICS];
    size_t count = useful_panels(data, (size_t[]){0, 1, 2, 3}, SHOWN_METRICS, panels);
    if (count == 0) {
        return;
    }
    const PanelGrid grid = begin_panels(page, data, "distributions", count, 0, error);
    Plot *plot = grid.plot;
    for (size_t i = 0; plot != NULL && i < count; i++) {
        const char *name = NULL;
        FILE *file = plot_data(plot, &name);
        if (file == NULL) {
            break;
        }
        fprintf(file, "stack,%s,percent\n", metric_info[shown_metrics[panels[i]]].name);
        label_panel(plot, "x", panels[i]);
        plot_code(plot, "set ylabel 'runs at or below (%%)'\nset yrange [0:102]\nplot \\\n");
        for (size_t stack = 0; stack < data->stack_count; stack++) {
            put_curve(data, stack, panels[i], file);
            plot_code(plot, "  %s skip 1 using ($1 == %zu ? $2 : NaN):3 with steps", name, stack);
            stack_style(page, plot, data, stack);
        }
        end_panel(&grid, i);
    }
    page_figure(page, plot,
                "Cumulative distributions. Clearance is over all runs, the rest over successful "
                "runs only.");
}

typedef struct {
    double middle;
    Interval band;
} Estimate;

static Estimate estimate_of(const SweepData *data, const Subset *subset, size_t panel)
{
    if (panel == PANEL_SUCCESS) {
        OutcomeCounts counts = subset_counts(data, subset);
        Interval band = counts.success;
        return (Estimate){100 * (double)counts.outcomes[OUTCOME_SUCCESS] / (double)counts.runs,
                          {100 * band.low, 100 * band.high}};
    }
    size_t count = subset_values(data, subset, panel);
    return (Estimate){scratch_quantile(data, count, 0.5),
                      {scratch_quantile(data, count, 0.25), scratch_quantile(data, count, 0.75)}};
}

/* Long names, as of files and parameters, differ most at their ends. */
static void append_end(char *buffer, size_t size, const char *name, size_t letters)
{
    const char *end = name + strlen(name);
    const char *start = strlen(name) > letters ? end - (letters - strlen("...")) : name;
    while (start > name && ((unsigned char)*start & 0xC0) == 0x80) { /* inside a character */
        start++;
    }
    text_append(buffer, size, "%s%s", start > name ? "..." : "", start);
}

/* With `by_level` the axis counts levels, as a heat map's cells do; else it has the key's own
 * scale. */
static void key_axis(Plot *plot, const char *axis, const DataKey *key, bool by_level)
{
    char label[LABEL_ACROSS + 1] = "";
    append_end(label, sizeof label, key->name, axis[0] == 'x' ? LABEL_ACROSS : LABEL_UP);
    label_axis(plot, axis, label, key->unit);
    if (!by_level && key->names[0] == NULL) {
        return;
    }
    size_t stride = key->names[0] != NULL ? 1 : (key->count + 7) / 8;
    plot_code(plot, "set %srange [-0.5:%zu - 0.5]\nset %stics %s(", axis, key->count, axis,
              axis[0] == 'x' && slant_room(key) > 0 ? "rotate by 35 right " : "");
    for (size_t i = 0; i < key->count; i += stride) {
        char text[LONGEST_TIC + 1] = "";
        if (key->names[0] != NULL) {
            append_end(text, sizeof text, key->names[i], LONGEST_TIC);
        } else {
            text_append(text, sizeof text, "%.3g", key->values[i]);
        }
        plot_code(plot, "%s", i > 0 ? ", " : "");
        plot_tic(plot, text);
        plot_code(plot, " %zu", i);
    }
    plot_code(plot, ")\n");
}

static void put_trend(const SweepData *data, size_t stack, size_t key, size_t panel, FILE *file)
{
    for (size_t level = 0; level < data->keys[key].count; level++) {
        Estimate estimate = estimate_of(data, &(Subset){stack, 1, {key}, {level}}, panel);
        const Cell cells[] = {cell_number((double)stack),
                              cell_number(data->keys[key].values[level]),
                              cell_number(estimate.middle), cell_number(estimate.band.low),
                              cell_number(estimate.band.high)};
        if (!isnan(estimate.middle)) {
            csv_put_row(file, cells, COUNT_OF(cells));
        }
    }
}

static bool has_bands(const SweepData *data, size_t key)
{
    return data->stack_count <= MAX_BANDS || data->keys[key].names[0] != NULL;
}

static void plot_trend(Page *page, Plot *plot, const SweepData *data, size_t key, const char *name)
{
    bool named = data->keys[key].names[0] != NULL;
    plot_code(plot, "plot \\\n");
    for (size_t stack = 0; has_bands(data, key) && !named && stack < data->stack_count; stack++) {
        plot_code(plot,
                  "  %s skip 1 using ($1 == %zu ? $2 : NaN):4:5 with filledcurves fs transparent "
                  "solid 0.15 noborder lc rgb '%s' notitle, \\\n",
                  name, stack, palette_colour(page_colour(page, data->stacks[stack].label)));
    }
    for (size_t stack = 0; stack < data->stack_count; stack++) {
        double aside = named ? 0.5 * (((double)stack + 0.5) / (double)data->stack_count - 0.5) : 0;
        plot_code(plot, "  %s skip 1 using ($1 == %zu ? $2 + %g : NaN):3%s pt 7 ps 0.5", name,
                  stack, aside, named ? ":4:5 with yerrorbars" : " with linespoints");
        stack_style(page, plot, data, stack);
    }
}

void trend_figure(Page *page, const SweepData *data, size_t key, Error *error)
{
    size_t panels[4];
    size_t count =
        useful_panels(data, (size_t[]){PANEL_SUCCESS, 0, 1, 2}, COUNT_OF(panels), panels);
    const PanelGrid grid =
        begin_panels(page, data, "trend", count, slant_room(&data->keys[key]), error);
    Plot *plot = grid.plot;
    for (size_t i = 0; plot != NULL && i < count; i++) {
        const char *name = NULL;
        FILE *file = plot_data(plot, &name);
        if (file == NULL) {
            break;
        }
        fputs("stack,key,value,low,high\n", file);
        for (size_t stack = 0; stack < data->stack_count; stack++) {
            put_trend(data, stack, key, panels[i], file);
        }
        key_axis(plot, "x", &data->keys[key], false);
        label_panel(plot, "y", panels[i]);
        plot_code(plot, "set yrange [%s]\n", panels[i] == PANEL_SUCCESS ? "0:102" : "0:*");
        plot_trend(page, plot, data, key, name);
        end_panel(&grid, i);
    }
    char caption[512] = "";
    text_append(caption, sizeof caption,
                "Against %s%s, over all other keys: the success rate%s. Acceleration and jerk are "
                "over successful runs only.",
                data->keys[key].name, data->keys[key].binned ? " in equal bins" : "",
                has_bands(data, key) ? " with its 95% interval, and medians with quartiles"
                                     : " and medians");
    page_figure(page, plot, caption);
}

/* Returns the range of the values. */
static Interval put_heat(const SweepData *data, size_t stacks, const size_t keys[2], size_t panel,
                         FILE *file)
{
    Interval range = {INFINITY, -INFINITY};
    fputs("stack,column,row,value\n", file);
    for (Subset at = {0, 2, {keys[0], keys[1]}, {0, 0}}; at.stack < stacks; at.stack++) {
        for (at.levels[0] = 0; at.levels[0] < data->keys[keys[0]].count; at.levels[0]++) {
            for (at.levels[1] = 0; at.levels[1] < data->keys[keys[1]].count; at.levels[1]++) {
                double value = estimate_of(data, &at, panel).middle;
                const Cell cells[] = {cell_number((double)at.stack),
                                      cell_number((double)at.levels[0]),
                                      cell_number((double)at.levels[1]), cell_number(value)};
                if (!isnan(value)) {
                    csv_put_row(file, cells, COUNT_OF(cells));
                    range = interval_with(range, value);
                }
            }
        }
    }
    return panel == PANEL_SUCCESS || range.low > range.high
               ? (Interval){0, 100}
               : (Interval){range.low, greater(range.high, range.low + 0.01)};
}

void heat_figure(Page *page, const SweepData *data, size_t across, size_t up, Error *error)
{
    size_t panels[2];
    size_t count = useful_panels(data, (size_t[]){PANEL_SUCCESS, 1}, COUNT_OF(panels), panels);
    size_t stacks = data->stack_count < MAX_HEAT_STACKS ? data->stack_count : MAX_HEAT_STACKS;
    Plot *plot = plot_begin(page_figure_set(page), "heat", 860,
                            (270 + slant_room(&data->keys[across])) * (int)stacks, error);
    if (plot != NULL) {
        plot_code(plot, "set multiplot layout %zu, %zu columnsfirst\nunset key\nunset grid\n",
                  stacks, count);
        key_axis(plot, "x", &data->keys[across], true);
        key_axis(plot, "y", &data->keys[up], true);
    }
    for (size_t i = 0; plot != NULL && i < count; i++) {
        const char *name = NULL;
        FILE *file = plot_data(plot, &name);
        if (file == NULL) {
            break;
        }
        Interval range = put_heat(data, stacks, (size_t[]){across, up}, panels[i], file);
        label_panel(plot, "cb", panels[i]);
        plot_code(plot, "set cbrange [%.9g:%.9g]\n", range.low, range.high);
        for (size_t stack = 0; stack < stacks; stack++) {
            plot_code(plot, "set title ");
            plot_text(plot, data->stacks[stack].label);
            plot_code(plot,
                      "\nplot %s skip 1 using ($1 == %zu ? $2 : NaN):3:(0.5):(0.5):4 with "
                      "boxxyerror fs solid 1 noborder lc palette\n",
                      name, stack);
        }
        plot_code(plot, "%s", i + 1 < count ? "" : "unset multiplot\n");
    }
    char caption[256] =
        "The success rate, and the median peak lateral acceleration of the successful runs. "
        "A white cell has no such run.";
    if (stacks < data->stack_count) {
        text_append(caption, sizeof caption, " The first %zu of %zu stacks are shown.", stacks,
                    data->stack_count);
    }
    page_figure(page, plot, caption);
}
