/* Reads the .map and .scen files of the Moving AI Lab's grid benchmarks. x counts columns and y
 * rows, both from 0 at the top left. What is read lives in the arena. */
#pragma once

#include "base/error.h"
#include "planners/grid/search.h"

enum {
    MOVINGAI_MAX_CELLS = 4096 * 4096,
    MOVINGAI_MAX_QUERIES = 1000000,
};

typedef struct {
    GridCell start, goal;
    double optimal; /* the length of the shortest 8-connected path; NAN if there is none */
} GridTask;

typedef struct {
    GridTask *items;
    size_t count;
} GridTasks;

/* `path` names the text in messages. */
bool movingai_parse_map(const char *text, const char *path, Arena *arena, Grid *grid, Error *error);

/* Scales the map to the size that the first query of a .scen file states, as the format asks: each
 * new cell is the old one at its top left corner. */
bool movingai_scale_map(const char *text, const char *path, Arena *arena, Grid *grid, Error *error);

/* Every query must be for a map of this size, between free cells of it. */
bool movingai_parse_tasks(const char *text, const char *path, const Grid *grid, Arena *arena,
                          GridTasks *tasks, Error *error);
