/* Measures a paper's own figures on a run as it goes, from the same rows that its files would hold.
 */
#pragma once

#include "studies/claims/paper.h"

/* Compiles the figures that `run` wants against the columns that its configuration gives. */
void figures_bind(const Reader *reader, const Paper *paper, const Config *config, PaperRun *run);

/* Simulates the run, and fills in its RUN_VALUES. `also` is shown each moment, and may be NULL.
 * False when out of memory. */
bool figures_measure(const Paper *paper, const PaperRun *run, const Setup *setup, Watcher *also,
                     double *values);
