#include "studies/grid/trial.h"

#include <math.h>
#include <string.h>

#include "base/random.h"
#include "base/scalar.h"

/* All CHOSEN. Together they block about a fifth of the map. */
enum {
    PIECES = 21, /* every third is a wall */
    SMALLEST_BLOCK = 2,
    LARGEST_BLOCK = 5,
    SHORTEST_WALL = 5,
    LONGEST_WALL = 12,
};

/* Bounds the loops that draw until a task is usable. */
enum {
    MAX_DRAWS = 1000
};

static const GridCell first_corner = {0, 0};
static const GridCell last_corner = {TRIAL_SIDE - 1, TRIAL_SIDE - 1};

static void add_piece(Random *random, bool is_wall, uint8_t *blocked)
{
    int sides[2] = {1, 1};
    if (is_wall) {
        int along = random_int(random, 0, 1);
        sides[along] = random_int(random, SHORTEST_WALL, LONGEST_WALL);
    } else {
        sides[0] = random_int(random, SMALLEST_BLOCK, LARGEST_BLOCK);
        sides[1] = random_int(random, SMALLEST_BLOCK, LARGEST_BLOCK);
    }
    int left = random_int(random, 0, TRIAL_SIDE - sides[0]);
    int top = random_int(random, 0, TRIAL_SIDE - sides[1]);
    for (int y = top; y < top + sides[1]; y++) {
        memset(&blocked[y * TRIAL_SIDE + left], 1, (size_t)sides[0]);
    }
}

/* A piece that would close the last way is left out, so no seed fails. */
Grid grid_trial_map(GridSearch *search, uint64_t seed, uint8_t blocked[TRIAL_CELLS])
{
    Random random = random_stream(seed, "grid map");
    Grid grid = {TRIAL_SIDE, TRIAL_SIDE, memset(blocked, 0, TRIAL_CELLS), NULL};
    for (int piece = 0; piece < PIECES; piece++) {
        uint8_t before[TRIAL_CELLS];
        memcpy(before, blocked, TRIAL_CELLS);
        add_piece(&random, piece % 3 == 0, blocked);
        if (isnan(grid_task(search, &grid, first_corner, last_corner).optimal)) {
            memcpy(blocked, before, TRIAL_CELLS);
        }
    }
    return grid;
}

static GridCell random_cell(Random *random)
{
    int index = random_int(random, 0, TRIAL_CELLS - 1);
    return (GridCell){index % TRIAL_SIDE, index / TRIAL_SIDE};
}

GridTask grid_trial_task(GridSearch *search, const Grid *grid, uint64_t seed)
{
    Random random = random_stream(seed, "grid ends");
    for (int draw = 0; draw < MAX_DRAWS; draw++) {
        GridCell start = random_cell(&random);
        GridCell goal = random_cell(&random);
        if (hypot(goal.x - start.x, goal.y - start.y) < 0.5 * TRIAL_SIDE) {
            continue;
        }
        GridTask task = grid_task(search, grid, start, goal);
        if (!isnan(task.optimal)) {
            return task;
        }
    }
    return grid_task(search, grid, first_corner, last_corner);
}

typedef struct {
    uint8_t blocked[TRIAL_CELLS];
    Grid grid;
    GridQuery query;
} GridTrial;

static GridTask draw_trial(GridSearch *search, const GridQuery *settings, uint64_t seed,
                           GridTrial *trial)
{
    trial->grid = grid_trial_map(search, seed, trial->blocked);
    GridTask task = grid_trial_task(search, &trial->grid, seed);
    trial->query = *settings;
    trial->query.start = task.start;
    trial->query.goal = task.goal;
    return task;
}

bool grid_trial(const GridQuery *settings, uint64_t seed, size_t count, GridScore *mean)
{
    Arena arena = {0};
    GridSearch *search = grid_search_create(TRIAL_CELLS, &arena);
    GridScore *scores = ARENA_NEW(&arena, GridScore, count);
    GridTrial *trials = ARENA_NEW(&arena, GridTrial, count);
    bool ready = search != NULL && scores != NULL && trials != NULL;
    if (ready) {
        /* Making a map searches it with 3x3 steps. Timing straight after would favour those. */
        for (size_t i = 0; i < count; i++) {
            draw_trial(search, settings, seed + i, &trials[i]);
        }
        for (size_t i = 0; i < count; i++) {
            scores[i] = grid_measure(search, &trials[i].grid, &trials[i].query);
        }
        size_t solved = 0;
        *mean = grid_mean(scores, count, &solved);
    }
    arena_free(&arena);
    return ready;
}

/* On open ground, 3x3 steps are at most 8.3% longer than the straight line. */
static bool needs_detour(GridTask task)
{
    return task.optimal > 1.1 * hypot(task.goal.x - task.start.x, task.goal.y - task.start.y);
}

static void add_cells(const GridCell *cells, size_t count, const char *kind, RowSink *rows)
{
    for (size_t i = 0; i < count; i++) {
        const Cell row[] = {cell_number(cells[i].x), cell_number(cells[i].y), cell_text(kind)};
        rows->add(rows, row, COUNT_OF(row));
    }
}

bool grid_trial_write(const GridQuery *settings, uint64_t seed, RowSink *rows)
{
    Arena arena = {0};
    GridSearch *search = grid_search_create(TRIAL_CELLS, &arena);
    if (search != NULL) {
        GridTrial trial;
        uint64_t last = seed + MAX_DRAWS;
        while (!needs_detour(draw_trial(search, settings, seed, &trial)) && seed < last) {
            seed++;
        }
        for (int i = 0; i < TRIAL_CELLS; i++) {
            if (trial.blocked[i]) {
                add_cells(&(GridCell){i % TRIAL_SIDE, i / TRIAL_SIDE}, 1, "blocked", rows);
            }
        }
        GridPath path = grid_search(search, &trial.grid, &trial.query);
        add_cells(path.expanded_cells, path.expanded, "expanded", rows);
        add_cells(path.cells, path.count, "path", rows);
    }
    arena_free(&arena);
    return search != NULL;
}
