#include "planners/grid/search.h"

#include <stdlib.h>
#include <string.h>

#include "base/scalar.h"
#include "planners/grid/heap.h"
#include "planners/grid/steps.h"

const char *const heuristic_names[] = {"octile", "euclidean", "manhattan", NULL};

/* The costs of a cell that was not reached and of one that was expanded. With these, a single
 * comparison tells whether a step improves on a cell. */
#define UNREACHED ((double)INFINITY)
#define CLOSED (-1.0)

enum {
    MASK_BITS = 64
};

struct GridSearch {
    size_t max_cells;
    size_t initialised; /* costs below this index have been set to UNREACHED once */
    double *costs;      /* per cell, g; UNREACHED between queries */
    uint8_t *arrival;   /* per reached cell, the step that led there */
    GridHeap open;
    GridCell *expanded, *path;
    GridSteps steps;
};

GridSearch *grid_search_create(size_t max_cells, Arena *arena)
{
    GridSearch *search = max_cells <= INT32_MAX / 8 ? ARENA_NEW(arena, GridSearch, 1) : NULL;
    if (search == NULL) {
        return NULL;
    }
    search->max_cells = max_cells;
    search->costs = ARENA_NEW(arena, double, max_cells);
    search->arrival = ARENA_NEW(arena, uint8_t, max_cells);
    search->open.entries = ARENA_NEW(arena, GridHeapEntry, max_cells + 1);
    search->open.slots = ARENA_NEW(arena, uint32_t, max_cells);
    search->expanded = ARENA_NEW(arena, GridCell, max_cells);
    search->path = ARENA_NEW(arena, GridCell, max_cells);
    bool whole = search->costs != NULL && search->arrival != NULL && search->open.entries != NULL &&
                 search->open.slots != NULL && search->expanded != NULL && search->path != NULL;
    return whole ? search : NULL;
}

static int index_of(const Grid *grid, GridCell cell)
{
    return cell.y * grid->width + cell.x;
}

static inline double estimate(const GridQuery *query, GridCell cell)
{
    double dx = abs(query->goal.x - cell.x);
    double dy = abs(query->goal.y - cell.y);
    switch (query->heuristic) {
    case HEURISTIC_EUCLIDEAN:
        return sqrt(dx * dx + dy * dy);
    case HEURISTIC_MANHATTAN:
        return dx + dy;
    default:
        return greater(dx, dy) + (GRID_DIAGONAL - 1) * lesser(dx, dy);
    }
}

/* Eqs. 3 and 4. Eq. 2 charges nothing where the slope is zero or infinite. */
static double angle_to_lane(GridCell a, GridCell b)
{
    return a.x == b.x || a.y == b.y ? 0 : atan(fabs((double)(b.y - a.y) / (b.x - a.x)));
}

double grid_steering_cost(const GridQuery *query, GridCell cell, double g, double h)
{
    double behind = angle_to_lane(query->start, cell) * g;
    double ahead = h > 0 ? angle_to_lane(cell, query->goal) / h : 0;
    return query->steering_cost * (behind + ahead);
}

/* Records a better way to a cell. Its f can only fall, since p grows with g. */
static inline void relax(GridSearch *search, const GridQuery *query, GridCell cell, int index,
                         double g)
{
    double h = estimate(query, cell);
    double p = query->steering_cost > 0 ? grid_steering_cost(query, cell, g, h) : 0;
    GridHeapEntry entry = grid_heap_entry(g + h + p, h, (uint32_t)index);
    if (search->costs[index] == UNREACHED) {
        grid_heap_push(&search->open, entry);
    } else {
        grid_heap_decrease_key(&search->open, entry);
    }
    search->costs[index] = g;
}

static inline bool is_clear(const GridStep *step, const uint8_t *blocked)
{
    for (int i = 0; i < step->touched_count - 1; i++) {
        if (blocked[step->touched[i].offset]) {
            return false;
        }
    }
    return true;
}

static inline double layer_cost(const GridStep *step, const float *cost)
{
    float sum = 0;
    for (int i = 0; i < step->touched_count; i++) {
        sum += step->touched[i].length * cost[step->touched[i].offset];
    }
    return (double)sum;
}

/* A bit for each of the steps from `first` on, up to MASK_BITS of them, that stays on the grid and
 * whose length alone does not rule it out. Few pass, and which is hard to predict, so they are
 * tested without branching on it. */
static inline uint64_t candidate_steps(const GridSearch *search, const Grid *grid, GridCell cell,
                                       double g, int first)
{
    const GridSteps *steps = &search->steps;
    const int end = steps->count < first + MASK_BITS ? steps->count : first + MASK_BITS;
    const double *costs = search->costs + index_of(grid, cell);
    uint64_t bits = 0;
    if (cell.x >= steps->reach && cell.x < grid->width - steps->reach && cell.y >= steps->reach &&
        cell.y < grid->height - steps->reach) {
        for (int i = end - 1; i >= first; i--) {
            bits = 2 * bits + (g + steps->items[i].length < costs[steps->items[i].offset]);
        }
        return bits;
    }
    for (int i = end - 1; i >= first; i--) {
        const GridStep *step = &steps->items[i];
        bool inside = (unsigned)(cell.x + step->dx) < (unsigned)grid->width &&
                      (unsigned)(cell.y + step->dy) < (unsigned)grid->height;
        bits = 2 * bits + (g + step->length < costs[inside ? step->offset : 0]);
    }
    return bits;
}

/* Tries one mask of steps, from `first` on. `cell` is closed already. */
static void expand(GridSearch *search, const Grid *grid, const GridQuery *query, GridCell cell,
                   double g, int first)
{
    int index = index_of(grid, cell);
    for (uint64_t bits = candidate_steps(search, grid, cell, g, first); bits != 0;
         bits &= bits - 1) {
        int number = first + __builtin_ctzll(bits);
        const GridStep *step = &search->steps.items[number];
        int next = index + step->offset;
        double cost = g + step->length;
        if (grid->cost != NULL && !grid->blocked[next]) {
            cost += layer_cost(step, grid->cost + index);
        }
        if (cost < search->costs[next] && is_clear(step, grid->blocked + index)) {
            search->arrival[next] = (uint8_t)number;
            relax(search, query, (GridCell){cell.x + step->dx, cell.y + step->dy}, next, cost);
        }
    }
}

/* Walks back to the start, filling the path's memory from its end. */
static void trace_path(GridSearch *search, const Grid *grid, GridCell start, GridCell cell,
                       GridPath *path)
{
    GridCell *first = search->path + path->expanded;
    const GridStep *later = NULL;
    *--first = cell;
    while (cell.x != start.x || cell.y != start.y) {
        const GridStep *step = &search->steps.items[search->arrival[index_of(grid, cell)]];
        path->length += sqrt(step->dx * step->dx + step->dy * step->dy);
        path->turns += later != NULL && later->dx * step->dy != later->dy * step->dx;
        later = step;
        cell = (GridCell){cell.x - step->dx, cell.y - step->dy};
        *--first = cell;
    }
    path->cells = first;
    path->count = (size_t)(search->path + path->expanded - first);
}

/* Undoes a query's marks: every cell that it reached is either expanded or still open. */
static void reset_costs(GridSearch *search, const Grid *grid, size_t expanded)
{
    for (size_t i = 0; i < expanded; i++) {
        search->costs[index_of(grid, search->expanded[i])] = UNREACHED;
    }
    for (size_t slot = 1; slot <= search->open.count; slot++) {
        search->costs[(uint32_t)search->open.entries[slot].tie] = UNREACHED;
    }
    search->open.count = 0;
}

GridPath grid_search(GridSearch *search, const Grid *grid, const GridQuery *query)
{
    GridPath path = {.cells = search->path, .expanded_cells = search->expanded};
    size_t cells = (size_t)grid->width * (size_t)grid->height;
    if (cells > search->max_cells || !grid_is_free(grid, query->start) ||
        !grid_is_free(grid, query->goal)) {
        return path;
    }
    for (; search->initialised < cells; search->initialised++) {
        search->costs[search->initialised] = UNREACHED;
    }
    grid_steps_prepare(&search->steps, query, grid->width);

    relax(search, query, query->start, index_of(grid, query->start), 0);
    while (search->open.count > 0) {
        int index = (int)grid_heap_pop(&search->open);
        GridCell cell = {index % grid->width, index / grid->width};
        double g = search->costs[index];
        search->costs[index] = CLOSED;
        search->expanded[path.expanded++] = cell;
        if (cell.x == query->goal.x && cell.y == query->goal.y) {
            path.cost = g;
            trace_path(search, grid, query->start, cell, &path);
            break;
        }
        for (int first = 0; first < search->steps.count; first += MASK_BITS) {
            expand(search, grid, query, cell, g, first);
        }
    }
    reset_costs(search, grid, path.expanded);
    return path;
}

/* Whether a clear step leads to a free cell from one that has been reached. */
static bool is_entered(const GridSteps *steps, const Grid *grid, const uint8_t *reached,
                       GridCell cell)
{
    for (const GridStep *step = steps->items; step < steps->items + steps->count; step++) {
        int from = index_of(grid, cell) - step->offset;
        if (cell.x >= step->dx && (unsigned)(cell.y - step->dy) < (unsigned)grid->height &&
            reached[from] && is_clear(step, grid->blocked + from)) {
            return true;
        }
    }
    return false;
}

GridReach grid_reach(GridSearch *search, const Grid *grid, const GridQuery *query)
{
    uint8_t *reached = memset(search->arrival, 0, (size_t)grid->width * (size_t)grid->height);
    GridReach reach = {query->start.x, reached};
    grid_steps_prepare(&search->steps, query, grid->width);
    reached[index_of(grid, query->start)] = 1;
    for (int x = query->start.x + 1;
         x < grid->width && x <= reach.last_column + search->steps.reach; x++) {
        for (GridCell cell = {x, 0}; cell.y < grid->height; cell.y++) {
            int index = index_of(grid, cell);
            if (!grid->blocked[index] &&
                (reached[index - 1] || is_entered(&search->steps, grid, reached, cell))) {
                reached[index] = 1;
                reach.last_column = x;
            }
        }
    }
    return reach;
}
