/* A* on an occupancy grid, for every planner that searches one and for `veer grid`. A GridSearch
 * keeps its memory from one query to the next; starting a query does not touch every cell. */
#pragma once

#include <stdint.h>

#include "base/arena.h"

enum {
    GRID_MAX_NEIGHBORHOOD = 9,
};

typedef struct {
    int x, y;
} GridCell;

/* Cell (x, y) is at index y * width + x. The grid borrows its arrays. */
typedef struct {
    int width, height;
    const uint8_t *blocked;
    const float *cost; /* optional, not negative: added per unit of length travelled in a cell */
} Grid;

typedef enum {
    HEURISTIC_OCTILE,
    HEURISTIC_EUCLIDEAN,
    HEURISTIC_MANHATTAN,
} Heuristic;

/* Ends with NULL. */
extern const char *const heuristic_names[];

typedef struct {
    GridCell start, goal;
    int neighborhood; /* 3, 5, 7 or 9: the side of the square of cells one step can reach */
    Heuristic heuristic;
    double steering_cost; /* 1/rad, the 1 / delta_max of Qian et al.'s eq. 2; 0 for none */

    /* For roads that run along x. Each is off at zero. */
    bool forward_only; /* every step increases x */
    double max_slope;  /* no step has |dy| > max_slope * |dx| */
} GridQuery;

typedef struct {
    const GridCell *cells; /* from start to goal, valid until the next query */
    size_t count;          /* 0 if there is no way */
    double length;         /* in cells */
    size_t expanded, turns;
    double cost;                    /* the length, plus what the cost layer adds */
    const GridCell *expanded_cells; /* in order, the goal included; valid until the next query */
} GridPath;

typedef struct GridSearch GridSearch;

/* For grids of up to `max_cells`. NULL when out of memory. */
GridSearch *grid_search_create(size_t max_cells, Arena *arena);

/* A step is taken only if every cell that it touches is free, so no corner is cut. There is no
 * way from or to a cell that is blocked or off the grid. No cell is expanded twice. */
GridPath grid_search(GridSearch *search, const Grid *grid, const GridQuery *query);

typedef struct {
    int last_column;
    const uint8_t *reached; /* per cell; valid until the next query */
} GridReach;

/* The cells to which a `forward_only` query has a way from its start, which is free, on a grid that
 * fits the search. It costs far less than a search that fails. */
GridReach grid_reach(GridSearch *search, const Grid *grid, const GridQuery *query);

/* The distinct directions of a neighbourhood: 8, 16, 32 or 48. */
int grid_direction_count(int neighborhood);

/* p(n) of Qian et al., eqs. 2 to 4, for a cell with cost `g` so far and estimate `h` to go. */
double grid_steering_cost(const GridQuery *query, GridCell cell, double g, double h);

static inline bool grid_is_free(const Grid *grid, GridCell cell)
{
    return cell.x >= 0 && cell.x < grid->width && cell.y >= 0 && cell.y < grid->height &&
           !grid->blocked[(size_t)cell.y * (size_t)grid->width + (size_t)cell.x];
}
