#include "studies/grid/trial.h"

#include <math.h>
#include <string.h>

#include "base/random.h"

/* All CHOSEN. Together they block about a fifth of the map. */
enum {
    PIECES = 21, /* every third is a wall */
    SMALLEST_BLOCK = 2,
    LARGEST_BLOCK = 5,
    SHORTEST_WALL = 5,
    LONGEST_WALL = 12,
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

bool grid_trial(const GridQuery *settings, uint64_t seed, size_t count, GridScore *mean)
{
    Arena arena = {0};
    GridSearch *search = grid_search_create(TRIAL_CELLS, &arena);
    GridScore *scores = ARENA_NEW(&arena, GridScore, count);
    uint8_t *maps = arena_alloc(&arena, count, TRIAL_CELLS);
    bool ready = search != NULL && scores != NULL && maps != NULL;
    if (ready) {
        /* Making a map searches it with 3x3 steps. Timing straight after would favour those. */
        for (size_t i = 0; i < count; i++) {
            grid_trial_map(search, seed + i, maps + i * TRIAL_CELLS);
        }
        GridQuery query = *settings;
        query.start = first_corner;
        query.goal = last_corner;
        for (size_t i = 0; i < count; i++) {
            Grid grid = {TRIAL_SIDE, TRIAL_SIDE, maps + i * TRIAL_CELLS, NULL};
            scores[i] = grid_measure(search, &grid, &query);
        }
        size_t solved = 0;
        *mean = grid_mean(scores, count, &solved);
    }
    arena_free(&arena);
    return ready;
}
