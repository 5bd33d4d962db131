/* The steps of a grid search: one to every other cell of a square neighbourhood, with the
 * cells that it touches on its way from centre to centre. */
#pragma once

#include "planners/grid/search.h"

enum {
    GRID_MAX_STEPS = 80,
    GRID_MAX_TOUCHED = 13, /* by the step (4, 4), with the cells whose corners it meets */
};

/* The square root of 2, rounded as the steps' lengths are. */
#define GRID_DIAGONAL (1518500250 * 0x1p-30)

typedef struct {
    int offset;   /* from the index of the step's first cell */
    float length; /* travelled inside; 0 where only a corner is touched */
} TouchedCell;

typedef struct {
    int dx, dy, offset;
    int touched_count;
    double length; /* rounded up to 2^-30, so that sums are exact and equal paths really tie */
    TouchedCell touched[GRID_MAX_TOUCHED]; /* the far end first */
} GridStep;

/* Start it as {0}. */
typedef struct {
    GridStep items[GRID_MAX_STEPS];
    int count;
    int reach; /* the largest |dx| or |dy| allowed */
    int width;
    bool forward_only;
    double max_slope;
} GridSteps;

/* Makes the steps that the query allows on a grid so wide, unless they are there already. */
void grid_steps_prepare(GridSteps *steps, const GridQuery *query, int width);
