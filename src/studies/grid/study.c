#include "studies/grid/study.h"

#include "base/scalar.h"
#include "io/csv_writer.h"
#include "io/output.h"

/* In cells. They keep search.csv small enough to draw. */
enum {
    FIGURE_EXPANDED = 2000,
    FIGURE_SIDE = 256,
    FIGURE_MARGIN = 8,
};

static GridQuery query_of(const GridStudy *study, size_t task, int neighborhood)
{
    GridQuery query = study->settings;
    query.start = study->tasks.items[task].start;
    query.goal = study->tasks.items[task].goal;
    query.neighborhood = neighborhood;
    return query;
}

static GridScore *run_tasks(const GridStudy *study, int neighborhood, Arena *arena)
{
    GridScore *scores = ARENA_NEW(arena, GridScore, study->tasks.count);
    for (size_t task = 0; scores != NULL && task < study->tasks.count; task++) {
        GridQuery query = query_of(study, task, neighborhood);
        scores[task] = grid_measure(study->search, &study->grid, &query);
    }
    return scores;
}

bool grid_study_run(GridStudy *study, Arena *arena, Error *error)
{
    study->baseline = run_tasks(study, 3, arena);
    bool whole = study->baseline != NULL;
    for (size_t i = 0; whole && i < study->neighborhood_count; i++) {
        int side = study->neighborhoods[i];
        study->scores[i] = side == 3 ? study->baseline : run_tasks(study, side, arena);
        whole = study->scores[i] != NULL;
    }
    return whole || fail_memory(error);
}

static void put_scores(const GridStudy *study, FILE *results, FILE *timing)
{
    csv_put_header(results, (const char *const[]){"query", "neighborhood", "length", "optimal",
                                                  "expanded", "turns", NULL});
    csv_put_header(timing, (const char *const[]){"query", "neighborhood", "microseconds", NULL});
    for (size_t task = 0; task < study->tasks.count; task++) {
        for (size_t i = 0; i < study->neighborhood_count; i++) {
            GridScore score = study->scores[i][task];
            Cell row[] = {
                cell_number((double)task),   cell_number(study->neighborhoods[i]),
                cell_number(score.length),   cell_number(study->tasks.items[task].optimal),
                cell_number(score.expanded), cell_number(score.turns),
            };
            csv_put_row(results, row, COUNT_OF(row));
            row[2] = cell_number(1e6 * score.seconds);
            csv_put_row(timing, row, 3);
        }
    }
}

/* The task with a way that expands nearest to FIGURE_EXPANDED cells; else the first. */
static size_t figure_task(const GridStudy *study)
{
    size_t best = 0;
    double least = HUGE_VAL;
    for (size_t task = 0; task < study->tasks.count; task++) {
        double miss = fabs(study->baseline[task].expanded - FIGURE_EXPANDED);
        if (miss < least && !isnan(study->baseline[task].length)) {
            least = miss;
            best = task;
        }
    }
    return best;
}

typedef struct {
    Interval x, y;
} GridWindow;

/* `span` with its margin, on the map, and cut to FIGURE_SIDE as near around `middle` as can be. */
static Interval framed(Interval span, int middle, int size)
{
    double low = greater(span.low - FIGURE_MARGIN, 0);
    double high = lesser(span.high + FIGURE_MARGIN, size - 1);
    low = greater(low, lesser(middle - 0.5 * FIGURE_SIDE, high - (FIGURE_SIDE - 1)));
    return (Interval){low, lesser(high, low + (FIGURE_SIDE - 1))};
}

/* One window for all neighbourhoods, so that their figures can stand side by side. */
static GridWindow figure_window(const GridStudy *study, size_t task)
{
    GridTask ends = study->tasks.items[task];
    GridWindow seen = {interval_around(ends.goal.x, 0), interval_around(ends.goal.y, 0)};
    for (size_t i = 0; i < study->neighborhood_count; i++) {
        GridQuery query = query_of(study, task, study->neighborhoods[i]);
        GridPath path = grid_search(study->search, &study->grid, &query);
        for (size_t k = 0; k < path.expanded; k++) {
            seen.x = interval_with(seen.x, path.expanded_cells[k].x);
            seen.y = interval_with(seen.y, path.expanded_cells[k].y);
        }
    }
    return (GridWindow){framed(seen.x, (ends.start.x + ends.goal.x) / 2, study->grid.width),
                        framed(seen.y, (ends.start.y + ends.goal.y) / 2, study->grid.height)};
}

static void put_cell(FILE *file, int neighborhood, GridCell cell, const char *kind)
{
    Cell row[] = {cell_number(neighborhood), cell_number(cell.x), cell_number(cell.y),
                  cell_text(kind)};
    csv_put_row(file, row, COUNT_OF(row));
}

static void put_search(const GridStudy *study, const GridQuery *query, GridWindow window,
                       FILE *file)
{
    for (int y = (int)window.y.low; y <= (int)window.y.high; y++) {
        for (int x = (int)window.x.low; x <= (int)window.x.high; x++) {
            if (!grid_is_free(&study->grid, (GridCell){x, y})) {
                put_cell(file, query->neighborhood, (GridCell){x, y}, "blocked");
            }
        }
    }
    GridPath path = grid_search(study->search, &study->grid, query);
    for (size_t i = 0; i < path.expanded; i++) {
        GridCell cell = path.expanded_cells[i];
        if (cell.x >= window.x.low && cell.x <= window.x.high && cell.y >= window.y.low &&
            cell.y <= window.y.high) {
            put_cell(file, query->neighborhood, cell, "expanded");
        }
    }
    for (size_t i = 0; i < path.count; i++) {
        put_cell(file, query->neighborhood, path.cells[i], "path");
    }
}

static void put_figure(const GridStudy *study, FILE *file)
{
    size_t task = figure_task(study);
    GridWindow window = figure_window(study, task);
    csv_put_header(file, (const char *const[]){"neighborhood", "x", "y", "kind", NULL});
    for (size_t i = 0; i < study->neighborhood_count; i++) {
        GridQuery query = query_of(study, task, study->neighborhoods[i]);
        put_search(study, &query, window, file);
    }
}

bool grid_study_save(const GridStudy *study, const char *folder, Error *error)
{
    Output files[3] = {0};
    if (folder_make(folder, error) && output_open(&files[0], folder, "grid.csv", error) &&
        output_open(&files[1], folder, "timing.csv", error) &&
        output_open(&files[2], folder, "search.csv", error)) {
        put_scores(study, files[0].file, files[1].file);
        put_figure(study, files[2].file);
    }
    return outputs_close(files, COUNT_OF(files), error);
}
