/* Runs a map's queries with several neighbourhoods, and writes what came of it. */
#pragma once

#include "studies/grid/tasks.h"

enum {
    GRID_NEIGHBORHOODS = GRID_MAX_NEIGHBORHOOD / 2
};

typedef struct {
    Grid grid;
    GridSearch *search;
    GridTasks tasks;    /* at least one */
    GridQuery settings; /* all but the start, the goal and the neighbourhood */
    int neighborhoods[GRID_NEIGHBORHOODS];
    size_t neighborhood_count;

    /* Results, per task. The baseline is 3x3, which runs even if it is not asked for. */
    GridScore *scores[GRID_NEIGHBORHOODS];
    GridScore *baseline;
} GridStudy;

bool grid_study_run(GridStudy *study, Arena *arena, Error *error);

/* grid.csv, timing.csv and search.csv. */
bool grid_study_save(const GridStudy *study, const char *folder, Error *error);
