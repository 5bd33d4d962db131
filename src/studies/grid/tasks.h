/* Makes queries for a grid, and measures the search on them. */
#pragma once

#include "formats/movingai.h"

/* Of one query, or the mean of several. */
typedef struct {
    double length; /* in cells; NAN if there is no way */
    double expanded, turns;
    double seconds; /* a clock reading */
} GridScore;

/* Runs `query`. The time leaves out what a search sets up once for a grid and a neighbourhood. */
GridScore grid_measure(GridSearch *search, const Grid *grid, const GridQuery *query);

/* The mean over the queries that have a way, whose number goes to `solved`. NAN if none has. */
GridScore grid_mean(const GridScore *scores, size_t count, size_t *solved);

/* The task between two cells, with its optimal length. */
GridTask grid_task(GridSearch *search, const Grid *grid, GridCell start, GridCell goal);

/* Fills `tasks`, which has its memory and count, with pairs of different cells from the largest
 * connected part of the grid. `name` stands for the grid in a message. */
bool grid_random_tasks(GridSearch *search, const Grid *grid, const char *name, uint64_t seed,
                       GridTasks *tasks, Error *error);

/* Keeps at most `count` tasks: the middle one of each of so many equal parts of the list. */
void grid_sample_tasks(GridTasks *tasks, size_t count);
