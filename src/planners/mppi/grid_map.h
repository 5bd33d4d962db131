/* The standing obstacles that mppi has seen, on a grid that is aligned with Mission.frame, and the
 * cheapest way across it. Ground that has not been seen counts as free. Points are (s, d). */
#pragma once

#include "planners/grid/search.h"
#include "planners/mppi/obstacles.h"

typedef struct {
    const MppiContext *context;
    GridSearch *search;
    size_t capacity; /* in cells */
    double fitting;  /* m from an obstacle at which the centre can pass it side on */
    double turning;  /* the same at any heading */
    double range;    /* from which on an obstacle makes no difference */

    Vec2 corner; /* the centre of cell (0, 0) */
    double cell_size;
    int width, height;
    float *distance; /* to the nearest outline, up to `range` */
    float *cost;
    uint8_t *blocked;
} MppiGridMap;

typedef struct {
    Pose start;
    Vec2 goal;
    double turning_room; /* m around the start within which it is better to go on ahead */
} MppiTrip;

/* False when out of memory. */
bool mppi_grid_map_init(MppiGridMap *map, const MppiContext *context, Arena *arena);

/* Draws the map anew. It takes in the trip and every obstacle, or as much around the start as the
 * grid can hold. */
void mppi_grid_map_draw(MppiGridMap *map, const MppiObstacles *obstacles, const MppiTrip *trip);

/* Sets the cells' costs, and blocks those in which the vehicle does not fit. Drawing does so too.
 */
void mppi_grid_map_price(MppiGridMap *map, const MppiTrip *trip);

/* A way that is just wide enough may have no cell on its middle line, and one at a slant needs both
 * cells at each corner that it passes. This opens the cells within three quarters of a side of
 * where the vehicle fits, but none from which it would touch an obstacle. False if there is none.
 */
bool mppi_grid_map_open_doubtful_cells(MppiGridMap *map);

/* The way to the goal, over doubtful cells if need be, or else to the place nearest to it. It has
 * at least one cell. */
GridPath mppi_grid_map_search(MppiGridMap *map, const MppiTrip *trip);

static inline Vec2 mppi_grid_map_point(const MppiGridMap *map, GridCell cell)
{
    return vec_step(map->corner, (Vec2){cell.x, cell.y}, map->cell_size);
}

bool mppi_grid_map_covers(const MppiGridMap *map, Vec2 point);

/* To the nearest outline, from the nearest cell. */
double mppi_grid_map_distance(const MppiGridMap *map, Vec2 point);

/* As mppi_piece, in the map's frame. */
MppiPiece mppi_grid_map_piece(const MppiGridMap *map, const MppiStanding *known, size_t index);

/* Away from the nearest outline, as long as the part of `range` that is missing. */
Vec2 mppi_grid_map_repulsion(const MppiGridMap *map, Vec2 point);
