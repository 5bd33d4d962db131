/* The body of a report, for each kind of folder. */
#pragma once

#include "report/page/run_figures.h"
#include "sweep/sweep.h"

/* Their metrics side by side. `baseline` is one of the runs, or group.count for none. */
void scene_table(Page *page, RunGroup group, size_t baseline, Arena *arena, Error *error);

/* Runs on one scene: their metrics side by side, the replay, and the figures. */
void scene_section(Page *page, RunGroup group, FigureChoice choice, Arena *arena, Error *error);

/* `sweep` is the folder's sweep.json, or NULL if there is only a results.csv. */
void sweep_sections(Page *page, const char *folder, const Sweep *sweep, Arena *arena, Error *error);

/* For a finished benchmark that is no shard. Its worst runs are run again, and kept in the folder.
 */
void benchmark_sections(Page *page, const char *folder, const Sweep *sweep, Arena *arena,
                        Error *error);

/* For a finished limit, falsify or tune. `record` is the folder's search.json. */
void search_sections(Page *page, const char *folder, const cJSON *record, Arena *arena,
                     Error *error);

/* The shell line that repeats a sweep's run. Empty when out of memory. */
const char *repeat_command(const char *folder, const Sweep *sweep, double run, Arena *arena);

/* `record` is the folder's reproduce.json. */
void reproduce_sections(Page *page, const char *folder, const cJSON *record, Arena *arena,
                        Error *error);
