#include "report/page/success_map.h"

#include <string.h>

#include "io/csv_writer.h"
#include "report/page/layout.h"

enum {
    MAX_LEVELS = 24, /* past that many values, they are put in bins */
    MAX_BINS = 8,
    MAX_TICS = 6,
    TIC_LETTERS = 12,
    PANELS_ACROSS = 4,
    PANEL_HEIGHT = 130, /* px, as the next */
    PANEL_TITLE = 26,
    ROW_HEIGHT = 20,
    MAP_RIGHT = 100,
    MAP_BOTTOM = 58,
};

/* One parameter's values as the cells of an axis. */
typedef struct {
    const char *name;
    char unit[24];
    ShortText labels[MAX_LEVELS];
    size_t count;
    size_t *levels; /* of each scene */
} MapAxis;

typedef struct {
    const BenchmarkResults *results;
    const Ranking *ranking;
    const SuiteTest *test;
    size_t first_scene;
    MapAxis axes[2];
    size_t axis_count;
} SuccessMap;

/* False unless all values are numbers in one unit. */
static bool read_numbers(const SuiteTest *test, size_t parameter, MapAxis *axis, double *numbers)
{
    const char *first = NULL;
    for (size_t i = 0; i < test->scene_count; i++) {
        const char *unit = number_scan(test->scenes[i].values[parameter], &numbers[i]);
        if (unit == NULL || (first != NULL && strcmp(first, unit) != 0)) {
            return false;
        }
        first = unit;
    }
    text_append(axis->unit, sizeof axis->unit, "%s",
                first != NULL ? first + strspn(first, " ") : "");
    return true;
}

static void bin_numbers(const double *numbers, size_t count, MapAxis *axis)
{
    Interval range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        range = interval_with(range, numbers[i]);
    }
    double bins = clamp(round(sqrt((double)count / 2)), 2, MAX_BINS);
    axis->count = (size_t)bins;
    for (size_t i = 0; i < count; i++) {
        axis->levels[i] = (size_t)clamp(
            given_or(bins * (numbers[i] - range.low) / (range.high - range.low), 0), 0, bins - 1);
    }
    for (size_t i = 0; i < axis->count; i++) {
        snprintf(axis->labels[i].text, sizeof axis->labels[i].text, "%.3g",
                 lerp(range.low, range.high, ((double)i + 0.5) / bins));
    }
}

static void level_numbers(const double *numbers, size_t count, MapAxis *axis)
{
    for (double done = -INFINITY; axis->count <= MAX_LEVELS; axis->count++) {
        double next = INFINITY;
        for (size_t i = 0; i < count; i++) {
            next = numbers[i] > done ? lesser(next, numbers[i]) : next;
        }
        if (next == INFINITY) {
            return;
        }
        for (size_t i = 0; i < count; i++) {
            axis->levels[i] = numbers[i] == next ? axis->count : axis->levels[i];
        }
        snprintf(axis->labels[axis->count % MAX_LEVELS].text, sizeof(ShortText), "%.4g", next);
        done = next;
    }
    bin_numbers(numbers, count, axis);
}

/* In the order in which they come. Those that find no room share the last cell. */
static void level_texts(const SuiteTest *test, size_t parameter, MapAxis *axis)
{
    const char *seen[MAX_LEVELS];
    for (size_t i = 0; i < test->scene_count; i++) {
        const char *value = test->scenes[i].values[parameter];
        size_t level = 0;
        while (level < axis->count && strcmp(seen[level], value) != 0) {
            level++;
        }
        if (level == MAX_LEVELS) {
            axis->labels[--level] = (ShortText){"others"};
        } else if (level == axis->count) {
            seen[axis->count] = value;
            axis->labels[axis->count++] = shortened(value, TIC_LETTERS);
        }
        axis->levels[i] = level;
    }
}

/* The first two parameters that vary. False when out of memory. */
static bool find_axes(SuccessMap *map, Arena *arena)
{
    const SuiteTest *test = map->test;
    double *numbers = ARENA_NEW(arena, double, test->scene_count);
    for (size_t i = 0; i < test->parameter_count && map->axis_count < 2; i++) {
        MapAxis *axis = &map->axes[map->axis_count];
        *axis = (MapAxis){.name = test->parameters[i],
                          .levels = ARENA_NEW(arena, size_t, test->scene_count)};
        if (numbers == NULL || axis->levels == NULL) {
            return false;
        }
        if (read_numbers(test, i, axis, numbers)) {
            level_numbers(numbers, test->scene_count, axis);
        } else {
            level_texts(test, i, axis);
        }
        map->axis_count += axis->count > 1;
    }
    return true;
}

/* A cell whose scenes all count apart has the value -1. */
static void put_cells(const SuccessMap *map, size_t place, FILE *file)
{
    struct {
        double scenes, scored, successes;
    } cells[MAX_LEVELS][MAX_LEVELS] = {0};
    for (size_t i = 0; i < map->test->scene_count; i++) {
        size_t column = map->axes[0].levels[i];
        size_t row = map->axis_count > 1 ? map->axes[1].levels[i] : 0;
        bool is_scored = map->test->scenes[i].is_scored;
        const BenchmarkRun *run =
            benchmark_run(map->results, map->first_scene + i, map->ranking->standings[place].stack);
        cells[column][row].scenes++;
        cells[column][row].scored += is_scored;
        cells[column][row].successes += is_scored && run->outcome == OUTCOME_SUCCESS;
    }
    for (size_t column = 0; column < MAX_LEVELS; column++) {
        for (size_t row = 0; row < MAX_LEVELS; row++) {
            double scored = cells[column][row].scored;
            const Cell line[] = {
                cell_number((double)place), cell_number((double)column), cell_number((double)row),
                cell_number(scored > 0 ? 100 * cells[column][row].successes / scored : -1)};
            if (cells[column][row].scenes > 0) {
                csv_put_row(file, line, COUNT_OF(line));
            }
        }
    }
}

static void set_axis(Plot *plot, const char *letter, const MapAxis *axis, size_t most_tics)
{
    if (most_tics == 0) {
        plot_code(plot, "unset %stics\nunset %slabel\n", letter, letter);
        return;
    }
    char label[160] = "";
    text_append(label, sizeof label, axis->unit[0] != '\0' ? "%s (%s)" : "%s%s",
                shortened(axis->name, 20).text, axis->unit);
    plot_axis_label(plot, letter, label);
    plot_code(plot, "set %stics scale 0 (", letter);
    for (size_t i = 0; i < axis->count; i += (axis->count + most_tics - 1) / most_tics) {
        plot_code(plot, "%s", i > 0 ? ", " : "");
        plot_tic(plot, axis->labels[i].text);
        plot_code(plot, " %zu", i);
    }
    plot_code(plot, ")\n");
}

static size_t longest_label(const MapAxis *axis)
{
    size_t longest = 1;
    for (size_t i = 0; i < axis->count; i++) {
        size_t length = strlen(axis->labels[i].text);
        longest = length > longest ? length : longest;
    }
    return longest;
}

static size_t tics_that_fit(const MapAxis *axis, double width)
{
    return (size_t)greater(1, width / (double)(LETTER_WIDTH * (longest_label(axis) + 1)));
}

/* `condition` picks lines of the data, and `row` is the column that goes up; both are gnuplot code.
 */
static void plot_cells(Plot *plot, const char *data, const char *condition, const char *row)
{
    plot_code(plot,
              "plot %s skip 1 using (%s && $4 >= 0 ? $2 : NaN):%s:(0.5):(0.5):4 with boxxyerror fs "
              "solid 1 noborder lc palette, \\\n"
              "  %s skip 1 using (%s && $4 < 0 ? $2 : NaN):%s:(0.5):(0.5) with boxxyerror fs solid "
              "1 noborder lc rgb '#c8c8c8'\n",
              data, condition, row, data, condition, row);
}

static const char *stack_at(const SuccessMap *map, size_t place)
{
    return map->results->sweep->stacks[map->ranking->standings[place].stack].name;
}

static void plot_rows(const SuccessMap *map, Plot *plot, const char *data, int height)
{
    const Interval across = {180, FIGURE_WIDTH - MAP_RIGHT};
    place_plot(plot, height, across, (Interval){PANEL_TITLE, height - MAP_BOTTOM});
    set_axis(plot, "x", &map->axes[0], tics_that_fit(&map->axes[0], across.high - across.low));
    plot_code(plot, "set yrange [%zu - 0.5:-0.5]\nset ytics scale 0 (", map->ranking->count);
    for (size_t i = 0; i < map->ranking->count; i++) {
        plot_code(plot, "%s", i > 0 ? ", " : "");
        plot_tic(plot, shortened(stack_at(map, i), 22).text);
        plot_code(plot, " %zu", i);
    }
    plot_code(plot, ")\n");
    plot_cells(plot, data, "1", "1");
}

static void plot_panels(const SuccessMap *map, Plot *plot, const char *data, int height)
{
    const size_t count = map->ranking->count;
    const double left = 50 + LETTER_WIDTH * (double)longest_label(&map->axes[1]);
    const double step = (FIGURE_WIDTH - MAP_RIGHT - left) / clamp((double)count, 2, PANELS_ACROSS);
    plot_code(plot, "set yrange [-0.5:%zu - 0.5]\nset multiplot\n", map->axes[1].count);
    for (size_t i = 0; i < count; i++) {
        size_t row = i / PANELS_ACROSS;
        double x = left + step * (double)(i % PANELS_ACROSS);
        double y = (double)(PANEL_TITLE + (PANEL_HEIGHT + PANEL_TITLE) * row);
        place_plot(plot, height, (Interval){x, x + step - 12}, (Interval){y, y + PANEL_HEIGHT});
        bool is_lowest = row == (count - 1) / PANELS_ACROSS;
        set_axis(plot, "x", &map->axes[0], is_lowest ? tics_that_fit(&map->axes[0], step - 12) : 0);
        set_axis(plot, "y", &map->axes[1], i % PANELS_ACROSS == 0 ? MAX_TICS : 0);
        plot_code(plot, "set label 1 ");
        plot_text(plot, shortened(stack_at(map, i), 22).text);
        plot_code(plot, " at graph 0.5, 1 center offset 0, 0.6\n");
        char condition[32] = "";
        text_append(condition, sizeof condition, "$1 == %zu", i);
        plot_cells(plot, data, condition, "3");
        plot_code(plot, "unset colorbox\n");
    }
    plot_code(plot, "unset multiplot\n");
}

static void draw(Page *page, const SuccessMap *map, Error *error)
{
    int stacks = (int)map->ranking->count;
    int height =
        MAP_BOTTOM + (map->axis_count > 1 ? (PANEL_HEIGHT + PANEL_TITLE) *
                                                ((stacks + PANELS_ACROSS - 1) / PANELS_ACROSS)
                                          : PANEL_TITLE + ROW_HEIGHT * (stacks > 4 ? stacks : 4));
    Plot *plot = plot_begin(page_figure_set(page), "heat", FIGURE_WIDTH, height, error);
    const char *data = NULL;
    FILE *file = plot != NULL ? plot_data(plot, &data) : NULL;
    if (file != NULL) {
        fputs("rank,column,row,percent\n", file);
        for (size_t i = 0; i < map->ranking->count; i++) {
            put_cells(map, i, file);
        }
        double bar = lesser(PANEL_HEIGHT, height - MAP_BOTTOM - PANEL_TITLE) / height;
        plot_code(
            plot,
            "unset key\nunset grid\nset border 15\nset xrange [-0.5:%zu - 0.5]\nset cbrange "
            "[0:100]\nset cbtics 50\n"
            "set cblabel 'success (%%)'\nset colorbox user origin %.3f, %.3f size 0.015, %.3f\n",
            map->axes[0].count, 1 - (MAP_RIGHT - 8.0) / FIGURE_WIDTH,
            1 - (double)PANEL_TITLE / height - bar, bar);
        (map->axis_count > 1 ? plot_panels : plot_rows)(map, plot, data, height);
    }
    page_figure(page, plot,
                "The success rate of each stack, in order of rank, over all other parameters. A "
                "grey cell has only scenes that count apart, and a white one has none.");
}

void success_map(Page *page, const BenchmarkResults *results, const Ranking *ranking,
                 const SuiteTest *test, size_t first_scene, Error *error)
{
    Arena arena = {0};
    SuccessMap map = {
        .results = results, .ranking = ranking, .test = test, .first_scene = first_scene};
    if (!find_axes(&map, &arena)) {
        fail_memory(error);
    } else if (map.axis_count > 0 && ranking->count > 0) {
        draw(page, &map, error);
    }
    arena_free(&arena);
}
