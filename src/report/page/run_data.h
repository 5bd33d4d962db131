/* A run's folder, read back for figures and the replay. Nothing is simulated again. */
#pragma once

#include "formats/results.h"
#include "io/json.h"

/* A CSV file by columns, in the arena. */
typedef struct {
    size_t rows, width;
    const char **names;
    double **numbers;    /* per column; NAN for an empty cell or text */
    const char ***texts; /* per column; NULL for a column of numbers */
} DataTable;

/* A file that is not there gives a table with no rows. */
bool data_table_load(const char *folder, const char *file, Arena *arena, DataTable *table,
                     Error *error);

/* NULL if there is no such column. */
const double *data_table_numbers(const DataTable *table, const char *column);
const char *const *data_table_texts(const DataTable *table, const char *column);

/* The steps of a run at which an obstacle is in the scene. A storyboard can leave gaps in them. */
typedef struct {
    size_t count;
    size_t *steps, *rows; /* of trajectory.csv and of obstacles.csv, in order */
} Presence;

typedef struct {
    const char *folder;
    const char *label; /* tells it from the runs beside it: its planner or configuration */
    size_t colour;     /* for palette_colour; the same for one label throughout a report */

    Scenario scenario;
    Mission mission; /* for its frame and road */
    const char *version, *config, *parts[ROLE_COUNT];
    const cJSON *planner_settings; /* as in run.json */
    uint64_t seed;
    RunResult result;
    DataTable trajectory, obstacles, plans;
    Presence *presence; /* for each obstacle of the scenario */
} RunData;

/* The row of the folder's metrics.csv, which is all that `score` leaves. */
bool run_row_load(const char *folder, Arena *arena, RunLabels *labels, RunResult *result,
                  Error *error);

/* The label starts as the planner's name. The trajectory has at least one row. */
bool run_data_load(const char *folder, Arena *arena, RunData *run, Error *error);

/* Where an obstacle of the scenario is at a row of the trajectory. False if it is not there. */
bool obstacle_pose_at_step(const RunData *run, size_t index, size_t step, Pose *pose);

/* Runs of one scene, to be drawn together. */
typedef struct {
    const RunData *runs;
    size_t count;
} RunGroup;
