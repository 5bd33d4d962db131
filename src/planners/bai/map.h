/* The grid map of the road ahead (Bai et al., section 2.1). A cell stands for a place of the
 * vehicle's centre, and each column shows the obstacles as they will be when it gets there. */
#pragma once

#include "planners/bai/potential.h"
#include "planners/common/speed.h"
#include "planners/grid/search.h"

enum {
    MAP_MAX_COLUMNS = FIELD_COLUMNS,
    MAP_MAX_ROWS = 96,
};

typedef struct {
    Interval s;
    Frenet cell;         /* its length and width */
    Frenet margin;       /* kept round obstacles, besides the vehicle's own size */
    double d;            /* where the search starts */
    double line_cost;    /* per length, of a cell in which the vehicle lies over a lane line */
    double design_speed; /* the field is that of a vehicle which is at least this fast */
} MapLayout;

typedef struct {
    const Mission *mission;
    Grid grid;
    Frenet origin, cell;
    double design_speed;
    bool has_field;
    GridCell start, goal;
    int surveyed; /* the columns that show obstacles; the rest leave room to reach the goal */
    ScheduleArrival arrivals[MAP_MAX_COLUMNS];
    size_t capacity; /* in cells */
    uint8_t *blocked;
    float *cost;
    FieldRow *field;
    const FieldKernels *kernels;
} RoadMap;

/* False when out of memory. */
bool map_init(RoadMap *map, const Mission *mission, double cell_width, Arena *arena);

/* Lays out the cells and marks those that are occupied. The map has no field then. */
void map_build(RoadMap *map, const MapLayout *layout, const Observation *seen,
               const Schedule *schedule);

/* Adds the size of the resultant force of eq. 12 to the cost of each cell. */
void map_add_field(RoadMap *map, const PotentialSettings *settings, const Observation *seen);

/* Whether a path keeps the vehicle's side `gap` from each obstacle, in every surveyed column. */
bool map_clears(const RoadMap *map, const Observation *seen, RoadPath path, double gap);

static inline Frenet map_place(const RoadMap *map, GridCell cell)
{
    return (Frenet){map->origin.s + cell.x * map->cell.s, map->origin.d + cell.y * map->cell.d};
}

static inline size_t map_index(const RoadMap *map, GridCell cell)
{
    return (size_t)cell.y * (size_t)map->grid.width + (size_t)cell.x;
}
