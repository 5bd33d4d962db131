#include "studies/grid/tasks.h"

#include <string.h>

#include "base/clock.h"
#include "base/random.h"
#include "base/scalar.h"

GridScore grid_measure(GridSearch *search, const Grid *grid, const GridQuery *query)
{
    GridQuery warm_up = *query;
    warm_up.goal = query->start;
    grid_search(search, grid, &warm_up);

    double began = clock_thread_seconds();
    GridPath path = grid_search(search, grid, query);
    return (GridScore){
        .seconds = clock_thread_seconds() - began,
        .length = path.count > 0 ? path.length : (double)NAN,
        .expanded = (double)path.expanded,
        .turns = path.count > 0 ? (double)path.turns : (double)NAN,
    };
}

GridScore grid_mean(const GridScore *scores, size_t count, size_t *solved)
{
    GridScore sum = {0};
    *solved = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(scores[i].length)) {
            sum.length += scores[i].length;
            sum.expanded += scores[i].expanded;
            sum.turns += scores[i].turns;
            sum.seconds += scores[i].seconds;
            ++*solved;
        }
    }
    double n = *solved > 0 ? (double)*solved : (double)NAN;
    return (GridScore){sum.length / n, sum.expanded / n, sum.turns / n, sum.seconds / n};
}

GridTask grid_task(GridSearch *search, const Grid *grid, GridCell start, GridCell goal)
{
    GridQuery query = {.start = start, .goal = goal, .neighborhood = 3};
    GridPath path = grid_search(search, grid, &query);
    return (GridTask){start, goal, path.count > 0 ? path.length : (double)NAN};
}

/* Lists the cells that `first` leads to and blocks them in `taken`, which `rest` looks at. Since
 * no step cuts a corner, straight steps reach all that any steps reach. */
static int flood(const Grid *rest, uint8_t *taken, GridCell first, GridCell *cells)
{
    static const GridCell sides[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    int count = 0;
    cells[count++] = first;
    taken[first.y * rest->width + first.x] = 1;
    for (int i = 0; i < count; i++) {
        for (size_t side = 0; side < COUNT_OF(sides); side++) {
            GridCell next = {cells[i].x + sides[side].x, cells[i].y + sides[side].y};
            if (grid_is_free(rest, next)) {
                taken[next.y * rest->width + next.x] = 1;
                cells[count++] = next;
            }
        }
    }
    return count;
}

/* NULL when out of memory. */
static const GridCell *largest_part(const Grid *grid, Arena *arena, int *count)
{
    size_t size = (size_t)grid->width * (size_t)grid->height;
    uint8_t *taken = ARENA_NEW(arena, uint8_t, size);
    GridCell *cells = ARENA_NEW(arena, GridCell, size);
    if (taken == NULL || cells == NULL) {
        return NULL;
    }
    Grid rest = {grid->width, grid->height, memcpy(taken, grid->blocked, size), NULL};
    const GridCell *largest = cells;
    *count = 0;
    for (int i = 0; i < (int)size; i++) {
        if (!taken[i]) {
            int found = flood(&rest, taken, (GridCell){i % grid->width, i / grid->width}, cells);
            if (found > *count) {
                largest = cells;
                *count = found;
            }
            cells += found;
        }
    }
    return largest;
}

bool grid_random_tasks(GridSearch *search, const Grid *grid, const char *name, uint64_t seed,
                       GridTasks *tasks, Error *error)
{
    Arena scratch = {0};
    int count = 0;
    const GridCell *cells = largest_part(grid, &scratch, &count);
    bool usable = cells != NULL && count >= 2;
    if (cells == NULL) {
        fail_memory(error);
    } else if (!usable) {
        fail(error, "%s: no two free cells are connected, so there is nothing to search", name);
    }
    Random random = random_stream(seed, "grid queries");
    for (size_t i = 0; usable && i < tasks->count; i++) {
        int start = random_int(&random, 0, count - 1);
        int goal = (start + random_int(&random, 1, count - 1)) % count;
        tasks->items[i] = grid_task(search, grid, cells[start], cells[goal]);
    }
    arena_free(&scratch);
    return usable;
}

void grid_sample_tasks(GridTasks *tasks, size_t count)
{
    if (count >= tasks->count) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        tasks->items[i] = tasks->items[(2 * i + 1) * tasks->count / (2 * count)];
    }
    tasks->count = count;
}
