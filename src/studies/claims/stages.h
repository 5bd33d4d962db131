/* The stages of a method, as a file of claims declares them, and its runs with one switched off. */
#pragma once

#include "studies/claims/paper.h"

/* Once the runs are prepared. Where the paper has several stages, one more, ALL_STAGES, switches
 * them off together: stages that stand in for each other go unnoticed one at a time. */
void stages_read(const Reader *reader, const cJSON *object, Paper *paper);

/* Changes a copy of a run so that the stage is off. False when out of memory. */
bool stage_switch_off(const Stage *stage, PaperRun *run, Arena *arena);

/* The runs that have the stage, and have it on. A stage of the paper's stays on in a baseline, so
 * that a verdict is never credited to it for what its loss does to the baseline. */
RunMask stage_runs(const Stage *stage, const Paper *paper);
