/* Streams a run into trajectory.csv, obstacles.csv, plans.csv and its planner's own files. */
#pragma once

#include <stdio.h>

#include "formats/obstacle_rows.h"
#include "sim/loop.h"

enum {
    MAX_DETAILS = 4,
    TRAJECTORY_COLUMNS = 15 /* before the model's own */
};

typedef struct {
    Watcher watcher;
    const Setup *setup;
    FILE *trajectory, *obstacles, *plans;
    FILE *solution; /* NULL unless the scenario has one */
    FILE *errors;   /* for the standard error of users' programs; may be NULL */
    FILE *details[MAX_DETAILS];

    CsvBuffer *buffers;
    size_t buffer_count;
    ObstacleRows obstacle_rows;
    const Trajectory *unwritten_plan;
    double next_plan_time;
    const Setup *problem; /* whose trajectory the solution is at; NULL if that has none */
} Recorder;

/* The caller has set `setup` and opened the files. Writes the headers and sets up `watcher`. False
 * when out of memory. */
bool recorder_start(Recorder *recorder, Arena *arena);

/* Hands the last rows to the files. */
void recorder_finish(Recorder *recorder);

/* trajectory.csv's header, which ends with NULL, and one of its rows. */
typedef struct {
    const char *names[TRAJECTORY_COLUMNS + STATE_MAX_CHANNELS + 1];
} TrajectoryHeader;

TrajectoryHeader trajectory_header(const Config *config);
void trajectory_row(const Setup *setup, const Snapshot *now, RowSink *rows);
