/* Trials of the grid search on seeded random maps. They stand in for the 30 by 30 map behind
 * Table 1 of Bai et al., which is only a figure. */
#pragma once

#include "base/row.h"
#include "studies/grid/tasks.h"

enum {
    TRIAL_SIDE = 30,
    TRIAL_CELLS = TRIAL_SIDE * TRIAL_SIDE,
};

/* Fills `blocked` with blocks and walls that leave a way from the first cell to the last, and
 * returns the grid that borrows it. `search` has room for TRIAL_CELLS. */
Grid grid_trial_map(GridSearch *search, uint64_t seed, uint8_t blocked[TRIAL_CELLS]);

/* Two seeded cells of such a map that have a way between them and lie at least half its side apart.
 */
GridTask grid_trial_task(GridSearch *search, const Grid *grid, uint64_t seed);

/* The mean score of `settings` on the maps and tasks of `count` seeds from `seed` on. The settings'
 * own start and goal are not used. False when out of memory. */
bool grid_trial(const GridQuery *settings, uint64_t seed, size_t count, GridScore *mean);

/* The first search from `seed` on that has to go round something, as rows of x, y and kind: the
 * blocked cells, the expanded ones, and the path. False when out of memory. */
bool grid_trial_write(const GridQuery *settings, uint64_t seed, RowSink *rows);
