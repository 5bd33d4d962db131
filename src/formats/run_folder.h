/* The folder of one run, and its run.json. */
#pragma once

#include "formats/document.h"
#include "sim/loop.h"

#define MAX_SEED 999999999999

/* Runs `setup` and writes all its files into `folder`, in place of any earlier run's. Refuses,
 * before it starts, if that would cost a file that is not veer's own. */
bool run_and_save(const Setup *setup, const char *folder, Timing *timing, RunResult *result,
                  Error *error);

/* The same, but a run that succeeds leaves no files. */
bool run_and_save_failure(const Setup *setup, const char *folder, Timing *timing, RunResult *result,
                          Error *error);

/* Whether any run writes a file of this name. */
bool is_run_file(const char *name);

/* Whether a document is a run.json. */
bool is_run_record(const Document *document);

/* The parts of a run.json. They point into `record`. */
bool run_record_split(const Document *record, Document *scenario, Document *config, uint64_t *seed,
                      Error *error);
