/* The grid map of the road ahead (Bai et al., section 2.1). A cell stands for a place of the
 * vehicle's centre, and each column shows the obstacles as they will be when it gets there. */
#pragma once

#include "planners/bai/potential.h"
#include "planners/common/speed.h"
#include "planners/grid/search.h"
#include "prediction/shifts.h"

enum {
    BAI_MAP_MAX_COLUMNS = BAI_FIELD_COLUMNS,
    BAI_MAP_MAX_ROWS = 96,
    BAI_MAP_MAX_SLOPE =
        1, /* rows per column; the free columns before the goal are counted for it */
};

typedef struct {
    Interval s;
    Frenet cell;         /* its length and width */
    Frenet margin;       /* kept round obstacles, besides the vehicle's own size */
    double headway;      /* s: a moving obstacle is longer at both ends by this time at its speed */
    double edge_margin;  /* at the edges of the road, for the corners of a turning vehicle */
    double d;            /* where the search starts */
    double line_cost;    /* per length, of a cell in which the vehicle lies over a lane line */
    double design_speed; /* the field is that of a vehicle which is at least this fast */
} BaiMapLayout;

typedef struct {
    const Mission *mission;
    Grid grid;
    Frenet origin, cell;
    double headway, design_speed;
    bool has_field;
    GridCell start, goal;
    int obstacle_columns; /* the rest show none, and leave room to reach the goal */

    /* Of each of those: its s, and when and how fast the vehicle gets there. */
    double stations[BAI_MAP_MAX_COLUMNS], times[BAI_MAP_MAX_COLUMNS], speeds[BAI_MAP_MAX_COLUMNS];

    size_t capacity; /* in cells */
    uint8_t *blocked;
    float *cost;
    BaiFieldRow *field;
    const BaiFieldKernels *kernels;
    ForecastShifts *forecast_shifts;
} BaiMap;

/* False when out of memory. */
bool bai_map_init(BaiMap *map, const Mission *mission, double cell_width, Arena *arena);

/* Lays out the cells and marks those that are occupied. The map has no field then. */
void bai_map_build(BaiMap *map, const BaiMapLayout *layout, const Observation *seen,
                   const Schedule *schedule);

/* Adds the size of the resultant force of eq. 12 to the cost of each cell in the first `columns`.
 */
void bai_map_add_field(BaiMap *map, const BaiFieldSettings *settings, const Observation *seen,
                       int columns);

/* Whether a path keeps the vehicle's side `gap` from each obstacle, in every column that shows
 * obstacles. */
bool bai_map_clears(const BaiMap *map, const Observation *seen, RoadPath path, double gap);

static inline Frenet bai_map_place(const BaiMap *map, GridCell cell)
{
    return (Frenet){map->origin.s + cell.x * map->cell.s, map->origin.d + cell.y * map->cell.d};
}

static inline size_t bai_map_index(const BaiMap *map, GridCell cell)
{
    return (size_t)cell.y * (size_t)map->grid.width + (size_t)cell.x;
}
